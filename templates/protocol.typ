// The protocol and the extract from it. Every value is plain text; a list holds one per language.
#let data = json(bytes(sys.inputs.data))
#let navy = rgb("#14304f")
#let grey = rgb("#556270")
#let both(words, size) = {
  text(size: size, weight: "bold", words.first())
  for word in words.slice(1) { linebreak(); text(size: size * 0.8, fill: grey, word) }
}

#set document(title: data.heading.first() + ": " + data.contest.first())
#set text(font: "Libertinus Serif", size: 10pt, lang: data.language, number-type: "lining")
#set par(leading: 0.5em)
#set page(paper: "a4", margin: (x: 16mm, y: 18mm), footer: context {
  set text(size: 8pt, fill: grey)
  data.contest.first() + h(1fr) + counter(page).display("1 / 1", both: true)
})

#align(center)[
  #text(size: 20pt, weight: "bold", fill: navy, tracking: 1pt, upper(data.heading.join(" · ")))
  #v(-6pt)
  #both(data.contest, 14pt)

  #data.date.join(" · ") \
  #text(style: "italic", data.stage.join(" · ") + if data.published != "" { " · " + data.published })
]
#line(length: 100%, stroke: 1.2pt + rgb("#c9972f"))

#for part in data.tables {
  // A last column with nothing in it is left out.
  let width = part.head.len() - if part.rows.all(row => row.last() == "") { 1 } else { 0 }
  let wide(at) = part.align.at(at) == "l" and (at == 2 or at == 7)
  block(sticky: true, above: 18pt, below: 8pt, text(fill: navy, both(part.title, 12pt)))
  table(
    columns: range(width).map(at => if wide(at) { 1fr } else { auto }),
    align: (at, _) => horizon + if part.align.at(at) == "r" { right } else { left },
    stroke: (_, row) => (bottom: if row == 0 { 0.8pt + navy } else { 0.3pt + luma(200) }),
    fill: (_, row) => if row == 0 { rgb("#eef2f7") },
    inset: (x: 4pt, y: 4.5pt),
    table.header(..part.head.slice(0, width).map(words => box(both(words.map(w => w.replace(" ", "\n")), 8pt)))),
    ..part.rows.map(row => row.slice(0, width).enumerate().map(((at, cell)) => {
      if at == 1 or at == 6 { strong(cell) } else if at == 7 { text(size: 7.5pt, cell) } else { cell }
    })).flatten(),
  )
}

#block(breakable: false, above: 30pt, {
  grid(
    columns: (auto, 45mm, 55mm), column-gutter: 6mm, row-gutter: 11mm, align: bottom,
    ..data.officials.map(((role, name)) => (
      role,
      line(length: 100%, stroke: 0.5pt),
      if name == "" { line(length: 100%, stroke: 0.5pt) } else { name },
    )).flatten(),
  )
  if data.seal != "" { v(10mm); text(fill: grey, data.seal) }
})
