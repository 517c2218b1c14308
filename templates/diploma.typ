// A diploma. Every value is plain text; a list holds one per language.
#let data = json(bytes(sys.inputs.data))
#let navy = rgb("#14304f")
#let grey = rgb("#556270")
#let metal = rgb(("#c9972f", "#8d98a5", "#b0703a").at(data.place - 1, default: "#3d7cc0"))
#let both(words, size, ..style) = {
  text(size: size, ..style, words.first())
  for word in words.slice(1) { linebreak(); text(size: calc.max(10pt, size * 0.62), fill: grey, word) }
}

#set document(title: data.heading.first() + ": " + data.call)
#set text(font: "Libertinus Serif", fill: navy, lang: data.language, number-type: "lining", hyphenate: false)
#set par(leading: 0.5em, spacing: 0pt)
#set page(paper: "a4", margin: 24mm, fill: rgb("#fffdf7"), background: {
  place(center + horizon, rect(width: 100% - 18mm, height: 100% - 18mm, stroke: 3pt + navy))
  place(center + horizon, rect(width: 100% - 24mm, height: 100% - 24mm, stroke: 1pt + metal))
})
#set align(center)

#both(data.contest, 17pt, weight: "bold")
#v(4mm)
#text(size: 11pt, fill: grey, data.date.join(" · "))
#v(1fr)
#text(size: 52pt, weight: "bold", tracking: 5pt, upper(data.heading.first()))
#v(4mm)
#text(size: 16pt, tracking: 7pt, fill: metal, upper(data.heading.slice(1).join("", default: "")))
#v(1fr)
// The place, in the middle of spreading radio waves.
#box(width: 48mm, height: 48mm, {
  for (radius, weight) in ((24mm, 0.3pt), (21mm, 0.7pt), (18mm, 1.4pt)) {
    place(center + horizon, circle(radius: radius, stroke: weight + metal))
  }
  place(center + horizon, circle(radius: 15mm, fill: metal))
  place(center + horizon, text(size: 46pt, weight: "bold", fill: white, str(data.place)))
})
#v(1fr)
#text(size: 13pt, style: "italic", fill: grey, data.awarded.join(" · "))
#v(5mm)
#text(size: 42pt, weight: "bold", tracking: 2pt, data.call)
#v(6mm)
#text(size: if data.names.clusters().len() > 90 { 12pt } else { 19pt }, data.names)
#v(9mm)
#text(size: 15pt, data.for_place.join(" · "))
#v(4mm)
#both(data.standing, 17pt, weight: "bold")
#v(5mm)
#text(size: 12pt, fill: grey, data.result.join(" · "))
#v(2fr)
#grid(
  columns: (1fr,) * calc.min(2, data.officials.len()), column-gutter: 14mm,
  ..data.officials.slice(0, calc.min(2, data.officials.len())).map(((role, name)) => {
    line(length: 60mm, stroke: 0.5pt + navy)
    v(2mm)
    text(size: 10pt, role + "\n" + name)
  }),
)
