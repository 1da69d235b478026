// The pages of a pack. pdf.py hands over what they say.
#let pack = json(bytes(sys.inputs.pack))
#let colour(name) = rgb(pack.colours.at(name))

#set document(title: pack.title)
#set text(font: ("Segoe UI", "Helvetica Neue", "DejaVu Sans"), size: 9pt, fill: colour("plain"))
#set par(leading: 0.55em, spacing: 0.8em)
#set page(
  paper: "a4",
  margin: (x: 42.5pt, top: 42pt, bottom: 50pt),
  footer: context text(size: 7pt, fill: colour("muted"))[
    #pack.title #h(1fr) Page #counter(page).display() of #counter(page).final().first()
  ],
)
#show heading: title => block(below: 7pt, text(size: 9pt, weight: "bold", fill: colour("muted"), upper(title.body)))

#let titled(title) = if title != "" {
  block(above: 15pt, below: 6pt, sticky: true, text(size: 9.5pt, weight: "bold", fill: colour("ink"), title))
}

#let cards(part) = block(above: 12pt, below: 10pt, grid(
  columns: (1fr,) * part.cards.len(),
  column-gutter: 6pt,
  fill: colour("card"),
  inset: 8pt,
  ..part.cards.map(card => stack(
    spacing: 6pt,
    text(size: 7.5pt, fill: colour("muted"), card.label),
    text(size: 16pt, weight: "bold", fill: colour("ink"), card.value),
    text(size: 7pt, fill: colour("muted"), card.note),
  )),
))

#let notes(part) = {
  titled(part.title)
  set text(fill: colour(part.tone), size: if part.tone == "small" { 7.5pt } else { 9pt })
  block(above: 8pt, if part.title == "" { part.lines.map(par).join() } else { list(spacing: 6pt, ..part.lines) })
}

#let cell(each, is-total) = table.cell(
  fill: if each.fill != "" { rgb(each.fill) } else if is-total { colour("total") },
  text(weight: if is-total { "bold" } else { "regular" }, ..if each.white { (fill: white) }, each.text),
)

#let figures(part) = {
  titled(part.title)
  set text(size: part.size * 1pt)
  table(
    columns: part.widths.map(width => width * 1fr),
    align: (x, _) => horizon + if part.figures.at(x) { right } else { left },
    stroke: (bottom: 0.4pt + colour("rule"), rest: none),
    inset: (x: part.size * 0.4pt, y: 4pt),
    table.header(..part.headings.map(name => table.cell(fill: colour("ink"), text(fill: white, weight: "bold", name)))),
    ..for row in part.rows { row.cells.map(each => cell(each, row.total)) },
  )
}

#let point(pair) = pair.map(each => each * 1pt)

#let chart(part) = block(above: 15pt, breakable: false, {
  titled(part.title)
  set text(size: 7pt)
  block(width: 100%, height: part.height * 1pt, below: 4pt, for each in part.shapes {
    let ink = rgb(each.colour)
    if each.shape == "box" {
      place(dx: each.x * 1pt, dy: each.y * 1pt, rect(width: each.width * 1pt, height: each.height * 1pt, fill: ink))
    } else if each.shape == "line" {
      place(line(start: point(each.start), end: point(each.end), stroke: each.width * 1pt + ink))
    } else {
      let (side, shift) = if each.side == "right" { (right, 240) } else { (center, 120) }
      let label = box(width: 240pt, height: 10pt, align(side + horizon, text(fill: ink, each.text)))
      place(dx: (each.x - shift) * 1pt, dy: (each.y - 5) * 1pt, label)
    }
  })
  align(center, part.legend.map(((name, ink)) => box[#box(square(size: 5.5pt, fill: rgb(ink))) #name]).join(h(10pt)))
})

#for (number, sheet) in pack.pages.enumerate() {
  if number == 0 {
    block(below: 8pt, text(size: 19pt, weight: "bold", fill: colour("ink"), pack.title))
    block(below: 16pt, text(fill: colour("muted"), pack.subtitle))
  } else if sheet.headline == "" { v(16pt) } else { pagebreak() }
  heading(sheet.name)
  if sheet.headline != "" { block(below: 10pt, text(size: 12.5pt, weight: "bold", fill: colour("ink"), sheet.headline)) }
  for part in sheet.blocks { (cards: cards, notes: notes, table: figures, chart: chart).at(part.kind)(part) }
}
