// An entrant's certificate: a sheet for each standing. Every value is plain text; a list holds one per language.
#let data = json(bytes(sys.inputs.data))
#let navy = rgb("#14304f")
#let gold = rgb("#c9972f")
#let grey = rgb("#556270")
// A word too long for a line may break anywhere.
#let breaking(words) = words.replace(regex("[^\s-]{25,}"), word => word.text.clusters().join(sym.zws))
// The first language large and the others below it, at the largest size that fits the height.
#let fitted(words, size, height, ..style) = layout(room => {
  let at(size) = stack(
    spacing: 0.6 * size,
    text(size: size, ..style, par(breaking(words.first()))),
    ..words.slice(1).map(word => text(size: calc.min(0.72 * size, 14pt), fill: grey, par(breaking(word)))),
  )
  let size = size
  while size > 3pt and measure(at(size), width: room.width).height > height { size *= 0.92 }
  block(width: 100%, at(size))
})

#set document(title: data.heading.first() + ": " + data.call)
#set text(font: "Libertinus Serif", fill: navy, lang: data.language, number-type: "lining", hyphenate: false)
#set par(leading: 0.55em, spacing: 0pt)
#set page(paper: "a4", flipped: true, margin: (x: 32mm, y: 20mm), background: {
  // Radio waves spread from two corners.
  place(center + horizon, box(width: 100% - 23mm, height: 100% - 23mm, clip: true, stroke: 0.8pt + gold, {
    for step in range(1, 6) {
      let radius = step * 7mm
      let wave = circle(radius: radius, stroke: (2.2pt - step * 0.38pt) + gold)
      place(top + left, dx: -radius, dy: -radius, wave)
      place(bottom + right, dx: radius, dy: radius, wave)
    }
  }))
  place(center + horizon, rect(width: 100% - 18mm, height: 100% - 18mm, stroke: 2.5pt + navy))
})
#set align(center)

#for sheet in data.sheets {
  pagebreak(weak: true)
  if data.logo != "" { image(data.logo, width: 60mm, height: 16mm, fit: "contain"); v(2.5mm) }
  if data.organizer != "" { fitted((data.organizer,), 11pt, 7mm, fill: grey); v(4mm) }
  v(0.4fr)
  fitted(data.contest, 17pt, 15mm, weight: "bold")
  v(3.5mm)
  text(size: 11pt, fill: grey, data.date.join(" · "))
  v(1fr)
  fitted(data.heading.map(upper), 38pt, 19mm, weight: "bold", tracking: 4pt)
  v(1fr)
  text(size: 12pt, style: "italic", fill: grey, data.awarded.join(" · "))
  v(4mm)
  fitted((data.call,), 44pt, 12mm, weight: "bold")
  if data.names != "" { v(5mm); fitted((data.names,), 18pt, 11mm) }
  v(0.7fr)
  line(length: 70mm, stroke: 0.8pt + gold)
  v(0.7fr)
  fitted((sheet.place.join(" · "),), 20pt, 8mm, weight: "bold")
  v(4.5mm)
  fitted(sheet.standing, 15pt, 13mm)
  v(4mm)
  text(size: 12pt, fill: grey, sheet.score.join(" · "))
  v(1fr)
  let signers = data.officials.slice(0, calc.min(2, data.officials.len()))
  if signers != () {
    grid(
      columns: (1fr,) * signers.len(), column-gutter: 14mm,
      ..signers.map(((role, name)) => fitted((role + "\n" + name,), 10pt, 9mm)),
    )
  }
}
