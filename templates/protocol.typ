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
  grid(columns: (1fr, auto), column-gutter: 8mm, data.contest.first(), counter(page).display("1 / 1", both: true))
})
// A word too long for its column may break anywhere.
#let long-word = regex("[^\s-]{11,}")
#let breaking(words) = if long-word not in words { words } else {
  context words.replace(long-word, word => {
    if measure(word.text).width > 36mm { word.text.clusters().join(sym.zws) } else { word.text }
  })
}

#if data.logo != "" { align(center, image(data.logo, width: 60mm, height: 16mm, fit: "contain")) }
#if data.organizer != "" { align(center, text(size: 11pt, fill: grey, data.organizer)) }
#align(center)[
  #text(size: 20pt, weight: "bold", fill: navy, tracking: 1pt, upper(data.heading.join(" · ")))
  #v(-6pt)
  #both(data.contest, 14pt)

  #data.date.join(" · ") \
  #text(style: "italic", data.stage.join(" · ") + if data.published != "" { " · " + data.published })
  #if data.regulations_url != "" {
    linebreak()
    text(size: 8pt, fill: grey, data.regulations + ": " + link(data.regulations_url))
  }
]
#line(length: 100%, stroke: 1.2pt + rgb("#c9972f"))

#let ending = block(breakable: false, width: 100%, {
  set align(left)
  if data.note != () { v(3mm); text(size: 8pt, fill: grey, data.note.join("\n")) }
  v(11mm)
  grid(
    columns: (1fr, 45mm, 60mm), column-gutter: 6mm, row-gutter: 11mm, align: bottom,
    ..data.officials.map(((role, name)) => (
      breaking(role),
      line(length: 100%, stroke: 0.5pt),
      if name == "" { line(length: 100%, stroke: 0.5pt) } else { breaking(name) },
    )).flatten(),
  )
  if data.seal != "" { v(6mm); text(fill: grey, data.seal) }
})

#let widths = (name: 3fr, team: 2fr, members: 3fr, reason: 1fr, remark: 1.8fr, entrant: 1fr, parts: 4fr, contest: 2fr, stage: 1.5fr)
#let width(column) = {
  let long = column.cells.any(cell => cell.clusters().len() > 12)
  widths.at(column.key, default: if long and column.key in ("call", "rank") { 24mm } else { auto })
}
#let styled(key, cell) = {
  if key in ("call", "entrant", "team", "score", "sum") { strong(breaking(cell)) }
  else if key in ("remark", "parts") { text(size: 7.5pt, cell) }
  else { breaking(cell) }
}

#for (number, part) in data.tables.enumerate(start: 1) {
  let columns = part.columns.filter(column => column.key != "remark" or column.cells.any(cell => cell != ""))
  // Typst hashes a function's arguments at each call, so no call for one cell may be given a whole column.
  let keys = columns.map(column => column.key)
  let rows = array.zip(..columns.map(column => column.cells))
  let count = rows.len()
  let last = number == data.tables.len()
  // The signatures are the last table's last row. A cell that cannot break, in a column of no width,
  // ties them to up to three rows above: as many as surely fit a page.
  let length(rows) = columns.map(column => column.cells.slice(count - rows).join().len()).sum()
  let tied = if last { range(1, calc.min(3, count) + 1).filter(rows => length(rows) < 1500).len() } else { 0 }
  let spacer(rows) = table.cell(rowspan: rows, breakable: rows == 1, inset: 0pt, stroke: none, none)
  let rule(stroke, body) = table.cell(stroke: (bottom: stroke), body)
  block(sticky: true, above: 18pt, below: 8pt, text(fill: navy, both(part.title, 12pt)))
  table(
    columns: (0pt, ..columns.map(width)),
    align: (left, ..columns.map(column => horizon + if column.align == "r" { right } else { left })),
    stroke: none,
    fill: (_, row) => if row == 0 { rgb("#eef2f7") },
    inset: (x: 4pt, y: 4pt),
    table.header(
      spacer(1),
      ..columns.map(column => rule(0.8pt + navy, box(both(column.head.map(w => w.replace(regex(" \\b"), "\n")), 8pt)))),
    ),
    ..rows.enumerate().map(((at, row)) => {
      let cells = keys.zip(row).map(((key, cell)) => rule(0.3pt + luma(200), styled(key, cell)))
      let whole = row.map(str.len).sum() < 1500
      if at < count - tied { (table.cell(breakable: not whole, inset: 0pt, none),) }
      if at == count - tied { (spacer(tied + 1),) }
      cells
    }).flatten(),
    ..if last and tied == 0 { (spacer(1),) },
    ..if last { (table.cell(colspan: columns.len(), inset: 0pt, ending),) },
  )
}
#if data.tables == () { ending }
