// A diploma. Every value is plain text; a list holds one per language.
#let data = json(bytes(sys.inputs.data))
#let navy = rgb("#14304f")
#let grey = rgb("#556270")
#let metal = rgb(("#c9972f", "#8d98a5", "#b0703a").at(data.place - 1, default: "#3d7cc0"))
// A word too long for a line may break anywhere.
#let breaking(words) = words.replace(regex("[^\s-]{25,}"), word => word.text.clusters().join(sym.zws))
// The first language large and the others below it, at the largest size that fits the height.
#let fitted(words, size, height, ..style) = layout(room => {
  let at(size) = stack(
    spacing: 0.7 * size,
    text(size: size, ..style, par(breaking(words.first()))),
    ..words.slice(1).map(word => text(size: 0.68 * size, fill: grey, par(breaking(word)))),
  )
  let fits(size) = {
    let widest = words.first().split().map(word => measure(text(size: size, ..style, word)).width)
    let whole = size < 20pt or widest.all(width => width <= room.width)
    whole and measure(at(size), width: room.width).height <= height
  }
  let size = size
  while size > 3pt and not fits(size) { size *= 0.92 }
  // As narrow as its number of lines allows, so that no word is left alone on the last.
  let tall(width) = measure(at(size), width: width).height
  let width = room.width
  while width > 0.6 * room.width and tall(width - 5mm) == tall(room.width) { width -= 5mm }
  block(width: if tall(room.width) > tall(10 * room.width) { width } else { 100% }, at(size))
})

#set document(title: data.heading.first() + ": " + data.call)
#set text(font: "Libertinus Serif", fill: navy, lang: data.language, number-type: "lining", hyphenate: false)
#set par(leading: 0.6em, spacing: 0pt)
#set page(paper: "a4", margin: 24mm, fill: rgb("#fffdf7"), background: {
  place(center + horizon, rect(width: 100% - 18mm, height: 100% - 18mm, stroke: 3pt + navy))
  place(center + horizon, rect(width: 100% - 24mm, height: 100% - 24mm, stroke: 1pt + metal))
})
#set align(center)

#if data.logo != "" { image(data.logo, width: 60mm, height: 17mm, fit: "contain"); v(3mm) }
#if data.organizer != "" { fitted((data.organizer,), 11pt, 9mm, fill: grey); v(5mm) }
#fitted(data.contest, 17pt, 22mm, weight: "bold")
#v(5mm)
#text(size: 11pt, fill: grey, data.date.join(" · "))
#v(1fr)
#text(size: 52pt, weight: "bold", tracking: 5pt, upper(data.heading.first()))
#v(7mm)
#text(size: 16pt, tracking: 7pt, fill: metal, upper(data.heading.slice(1).join(" · ", default: "")))
#v(1fr)
// The place, in the middle of spreading radio waves.
#box(width: 40mm, height: 40mm, {
  for (radius, weight) in ((20mm, 0.3pt), (17.5mm, 0.7pt), (15mm, 1.4pt)) {
    place(center + horizon, circle(radius: radius, stroke: weight + metal))
  }
  place(center + horizon, circle(radius: 12.5mm, fill: metal))
  place(center + horizon, text(size: 40pt, weight: "bold", fill: white, str(data.place)))
})
#v(1fr)
#if data.winner != () {
  fitted(data.winner, 22pt, 14mm, weight: "bold", fill: metal.darken(20%))
  v(1fr)
}
#text(size: 13pt, style: "italic", fill: grey, data.awarded.join(" · "))
#v(5mm)
#fitted((data.call,), 42pt, 18mm, weight: "bold")
#v(6mm)
#fitted((data.names,), 19pt, 20mm)
#v(0.8fr)
#text(size: 15pt, data.for_place.join(" · "))
#v(5mm)
#fitted(data.standing, 17pt, 17mm, weight: "bold")
#v(5mm)
#text(size: 12pt, fill: grey, data.result.join(" · "))
#v(2fr)
#let signers = data.officials.slice(0, calc.min(2, data.officials.len()))
#grid(
  columns: (1fr,) * signers.len(), column-gutter: 14mm,
  ..signers.map(((role, name)) => {
    line(length: 60mm, stroke: 0.5pt + navy)
    v(2mm)
    fitted((role + "\n" + name,), 10pt, 11mm)
  }),
)
