// The design of every PDF. All words arrive as strings, which Typst never reads as markup.

#let report = json(bytes(sys.inputs.report))
#let colour = report.colours.pairs().map(((name, hex)) => (name, rgb(hex))).to-dict()
#let side-margin = 20mm
#let quiet(size: 8pt, body) = text(size: size, fill: colour.muted, body)

#set document(title: report.title + ": " + report.study, date: none)
#set text(
  font: report.fonts,
  size: 10.5pt,
  lang: report.language,
  number-type: "lining",
  hyphenate: false,
  ligatures: false,
)
#set par(leading: 0.58em, spacing: 0.9em)
#set page(
  paper: "a4",
  margin: (x: side-margin, top: 23mm, bottom: 22mm),
  header: context if counter(page).get().first() > 1 {
    quiet(grid(columns: (1fr, auto), column-gutter: 1em, report.short_study, report.title))
  },
  footer: context {
    line(length: 100%, stroke: 0.4pt + colour.rule)
    v(-0.4em)
    quiet[#report.stamp #h(1fr) #counter(page).display("1 / 1", both: true)]
  },
)
#set heading(numbering: "1")
#show heading: set text(size: 14pt, fill: colour.ink)
#show heading: set block(above: 1.7em, below: 0.8em)

// A long name without spaces may break, rather than run into the next column.
#let wrapping(words) = {
  show regex("[^ ]{24,}"): word => word.text.clusters().chunks(4).map(part => box(part.join())).join()
  words
}

#let caption(item) = block(sticky: true, below: 0.6em, text(size: 9.5pt)[
  #text(weight: "bold", fill: colour.ink, item.number) #text(weight: "semibold", item.title)
])

#let note(item) = if item.note != "" { block(above: 0.7em, quiet(size: 8.5pt, item.note)) }

#let chart(item) = block(breakable: false, above: 1.4em, below: 1.4em, {
  caption(item)
  image(bytes(item.svg), format: "svg", width: 100%, alt: item.title)
  note(item)
})

// The heading of a numeric column wraps, so that it is no wider than it has to be.
#let column-heading(column, least) = context {
  let title = text(weight: "bold", column.title)
  let unit = if column.unit != "" { linebreak() + text(size: 7.5pt, column.unit) }
  if not column.numeric { return title + unit }
  let words = column.title.split(regex("[ -]")).map(word => text(weight: "bold", word + "-"))
  let widest = calc.max(..words.map(word => measure(word).width))
  block(width: calc.max(widest, calc.min(least, measure(title + unit).width + 1pt)), title + unit)
}

// Short text takes the room it needs, and long text shares what is left.
#let column-widths(columns) = {
  let longest = calc.max(..columns.map(column => if column.numeric { 0 } else { column.longest }))
  columns.map(column => {
    let is-short = column.longest < calc.min(longest, 40) and column.longest * 2 < longest
    if column.numeric or is-short { auto } else { calc.sqrt(calc.max(column.longest, 12)) * 1fr }
  })
}

#let table-cell((figure, margin), column) = {
  if column.numeric { box(figure) } else { wrapping(figure) }
  if margin != "" { linebreak() + quiet(size: 7.5pt, box(margin)) }
}

// `padding` is added to each column, on the side away from its text.
#let ruled(item, widths, padding: 0pt) = {
  let least = calc.min(26mm, 115mm / item.columns.len())
  let side(x) = if item.columns.at(x).numeric { right } else { left }
  let inset(x, edge) = 4.5pt + if side(x) == edge { 0pt } else { padding }
  table(
    columns: widths,
    align: (x, y) => side(x) + if y == 0 { bottom } else { top },
    inset: (x, y) => (left: inset(x, left), right: inset(x, right), y: 4pt),
    stroke: (x, y) => (bottom: 0.4pt + colour.rule),
    fill: (x, y) => if y == 0 { colour.ink } else if y - 1 in item.marked { colour.pale },
    table.header(..item.columns.map(column => text(fill: white, column-heading(column, least)))),
    ..for (y, row) in item.rows.enumerate() {
      let weight = if y in item.marked { "bold" } else { "regular" }
      row.zip(item.columns).map(pair => text(weight: weight, table-cell(..pair)))
    },
  )
}

// A table that fits without wrapping shares the spare width among all its columns.
#let captioned(item, width) = {
  caption(item)
  set text(size: 9pt, number-width: "tabular")
  set par(leading: 0.4em)
  set table.cell(breakable: false)
  context {
    let count = item.columns.len()
    let spare = width - measure(ruled(item, count)).width - 0.1pt
    if spare > 0pt { ruled(item, count, padding: spare / count) } else {
      ruled(item, column-widths(item.columns))
    }
  }
  note(item)
}

// Only a short table is kept together: a tall one would run off the page.
#let data-table(item) = context {
  let width = page.width - 2 * side-margin
  let body = captioned(item, width)
  let is-tall = item.rows.len() > 25 or measure(body, width: width).height > 0.4 * page.height
  block(breakable: is-tall, above: 1.4em, below: 1.4em, body)
}

#let key-figures = {
  let row(part, style) = report.figures.map(figure => style(wrapping(figure.at(part))))
  let longest = calc.max(0, ..report.figures.map(figure => figure.at(1).clusters().len()))
  set par(leading: 0.4em)
  grid(
    columns: (1fr,) * report.figures.len(),
    column-gutter: 6pt,
    fill: colour.pale,
    inset: (x, y) => (x: 8pt, top: if y == 0 { 8pt } else { 3pt }, bottom: if y == 2 { 7pt } else { 3pt }),
    ..row(0, quiet.with(size: 9pt)),
    ..row(1, text.with(size: if longest > 16 { 11pt } else { 13.5pt }, weight: "bold", fill: colour.ink)),
    ..row(2, quiet),
  )
}

#let warnings = block(
  width: 100%,
  fill: colour.caution,
  stroke: (left: 3pt + colour.orange),
  inset: (x: 10pt, y: 8pt),
  {
    set text(size: 9.5pt)
    text(weight: "bold", report.warnings_title)
    list(..report.warnings.map(wrapping))
  },
)

#text(size: 9.5pt, tracking: 0.06em, fill: colour.muted, upper(report.title))
#block(above: 0.8em, below: 0.9em, text(size: 22pt, weight: "bold", fill: colour.ink, wrapping(report.study)))
#line(length: 100%, stroke: 1.2pt + colour.ink)
#block(above: 1.5em, below: 1.3em, text(
  size: if report.headline.len() > 110 { 13pt } else { 17pt },
  weight: "bold",
  wrapping(report.headline),
))
#if report.figures != () { key-figures }
#if report.warnings != () { warnings }
#block(above: 1.5em, grid(
  columns: (29mm, 1fr),
  column-gutter: 4mm,
  row-gutter: 1.2em,
  ..for (topic, statement) in report.points {
    (text(weight: "bold", fill: colour.ink, topic), wrapping(statement))
  },
))
#v(1.5em)
#v(1fr)
#block(breakable: false, stroke: (top: 0.4pt + colour.rule), inset: (top: 10pt), grid(
  columns: (1fr, 1fr),
  column-gutter: 12mm,
  text(size: 9pt, outline(title: none)),
  quiet(size: 9pt, report.reading),
))
#pagebreak(weak: true)

#for section in report.sections {
  heading(section.title)
  for item in section.blocks {
    if item.type == "chart" { chart(item) } else if item.type == "table" { data-table(item) } else {
      block(sticky: section.blocks.len() > 1, item.text)
    }
  }
}
