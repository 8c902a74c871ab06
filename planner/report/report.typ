// The design of every PDF. All words arrive as strings, which Typst never reads as markup.

#let report = json(bytes(sys.inputs.report))
#let colour = report.colours.pairs().map(((name, hex)) => (name, rgb(hex))).to-dict()
#let side-margin = 20mm
#let quiet(size: 8pt, body) = text(size: size, fill: colour.muted, body)

#set document(
  title: report.title + ": " + report.study,
  author: if report.organisation == "" { () } else { report.organisation },
  date: none,
)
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
  paper: report.paper,
  margin: (x: side-margin, top: 23mm, bottom: 22mm),
  header: context if counter(page).get().first() > 1 {
    quiet(grid(columns: (1fr, auto), column-gutter: 1em, report.short_study, report.title))
  },
  footer: context {
    line(length: 100%, stroke: 0.4pt + colour.rule)
    v(-0.4em)
    quiet[#report.stamp #h(1fr) #report.reference #h(1.5em) #counter(page).display("1 / 1", both: true)]
  },
)
#set heading(numbering: "1")
#show heading: set text(size: 14pt, fill: colour.ink)
#show heading: set block(above: 1.7em, below: 0.8em)

// A long name without spaces may break, rather than run into the next column.
#let wrapping(words) = {
  show regex("[^ ]{30,}"): word => word.text.clusters().chunks(4).map(part => box(part.join())).join()
  words
}

#let caption(item) = block(sticky: true, below: 0.6em, text(size: 9.5pt)[
  #text(weight: "bold", fill: colour.ink, item.number) #text(weight: "semibold", item.title)
])

#let note(item) = if item.note != "" { block(above: 0.7em, quiet(size: 8.5pt, item.note)) }

#let chart(item) = block(breakable: false, above: 1.4em, below: 1.4em, {
  caption(item)
  let picture = image.with(bytes(item.svg), format: "svg", alt: item.title)
  context {
    let (width, tallest) = (page.width - 2 * side-margin, 0.62 * page.height)
    let is-tall = measure(picture(width: width)).height > tallest
    align(center, if is-tall { picture(height: tallest) } else { picture(width: width) })
  }
  note(item)
})

// The heading of a numeric column wraps, so that it is no wider than it has to be.
#let column-heading(column, least) = context {
  let title = text(weight: "bold", lang: "en", column.title) // Spanish would repeat a hyphen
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

// A margin stands beside its figure, in a slot as wide as the column's widest, or else under it.
#let table-cell((figure, margin), column, slot) = {
  if column.numeric { box(figure) } else { wrapping(figure) }
  let margin = if margin != "" { quiet(size: 0.85em, box(margin)) }
  if slot > 0pt { box(width: slot, align(left, h(3pt) + margin)) } else if margin != none { linebreak() + margin }
}

#let slots(item) = range(item.columns.len()).map(x => {
  let margins = item.rows.map(row => row.at(x).at(1)).filter(margin => margin != "")
  calc.max(0pt, ..margins.map(margin => measure(text(size: 0.85em, weight: "bold", margin)).width + 4pt))
})

// `padding` is added to each column, on the side away from its text.
#let ruled(item, widths, padding: 0pt, slots: none) = {
  let least = calc.min(40mm, 115mm / item.columns.len())
  let slots = if slots == none { (0pt,) * item.columns.len() } else { slots }
  let side(x) = if item.columns.at(x).numeric and x > 0 { right } else { left }
  let inset(x, edge) = 4.5pt + if side(x) == edge { 0pt } else { padding }
  let gap(x) = if x > 0 and side(x - 1) == right and side(x) == left { 7pt } else { 0pt }
  table(
    columns: widths,
    align: (x, y) => side(x) + if y == 0 { bottom } else { top },
    inset: (x, y) => (left: inset(x, left) + gap(x), right: inset(x, right), y: 4pt),
    stroke: (x, y) => (bottom: 0.4pt + colour.rule),
    fill: (x, y) => if y == 0 { colour.ink } else if y - 1 in item.marked { colour.pale },
    table.header(..item.columns.map(column => text(fill: white, column-heading(column, least)))),
    ..for (y, row) in item.rows.enumerate() {
      row.zip(item.columns, slots).map(((cell, column, slot)) => {
        let is-bold = y in item.marked and (column.numeric or cell.at(0).len() < 40)
        text(weight: if is-bold { "bold" } else { "regular" }, table-cell(cell, column, slot))
      })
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
    for slots in (slots(item), none) {
      let spare = width - measure(ruled(item, count, slots: slots)).width - 0.1pt
      if spare > 0pt { return ruled(item, count, padding: spare / count, slots: slots) }
    }
    ruled(item, column-widths(item.columns))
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

// All the figures take the size at which the longest fits its tile.
#let key-figures(width) = context {
  let count = report.figures.len()
  let room = (width - 6pt * (count - 1)) / count - 16pt
  let large = text.with(size: 14pt, weight: "bold", fill: colour.ink)
  let longest = calc.max(..report.figures.map(figure => measure(large(figure.at(1))).width))
  let size = calc.max(10.5pt, calc.min(14pt, 13.9pt * (room / longest)))
  let has-detail = report.figures.any(figure => figure.at(2) != "")
  let last = if has-detail { 2 } else { 1 }
  let row(part, style) = report.figures.map(figure => style(wrapping(figure.at(part))))
  set par(leading: 0.4em)
  grid(
    columns: (1fr,) * count,
    column-gutter: 6pt,
    fill: colour.pale,
    inset: (x, y) => (x: 8pt, top: if y == 0 { 8pt } else { 3pt }, bottom: if y == last { 8pt } else { 3pt }),
    ..row(0, label => { show regex("\\([^)]{1,16}\\)"): box; quiet(size: 9pt, label) }),
    ..row(1, large.with(size: size)),
    ..if has-detail { row(2, quiet) },
  )
}

#let warnings = block(
  width: 100%,
  fill: colour.caution,
  stroke: (left: 3pt + colour.orange),
  inset: (x: 10pt, y: 8pt),
  {
    set text(size: 0.88em)
    text(weight: "bold", report.warnings_title)
    list(..report.warnings.map(wrapping))
  },
)

#let points(rows, numbered: false) = {
  set grid.cell(breakable: false)
  block(above: 1.2em, below: 1.2em, grid(
    columns: (8.4em, 1fr),
    column-gutter: 4mm,
    row-gutter: 1.15em,
    ..for (n, (topic, statement)) in rows.enumerate(start: 1) {
      (text(weight: "bold", fill: colour.ink, if numbered [#n.~] + topic), wrapping(statement))
    },
  ))
}

#let title-block = {
  if report.organisation != "" or report.logo != () {
    block(below: 1.3em, grid(
      columns: (1fr, auto),
      column-gutter: 10mm,
      align: horizon,
      text(weight: "bold", fill: colour.ink, wrapping(report.organisation)),
      if report.logo != () { context {
        let logo = image.with(bytes(report.logo), format: "png", alt: report.organisation)
        if measure(logo(height: 14mm)).width > 55mm { logo(width: 55mm) } else { logo(height: 14mm) }
      } },
    ))
  }
  text(size: 9.5pt, tracking: 0.06em, fill: colour.muted, upper(report.title))
  block(above: 0.8em, below: 0.9em, {
    set par(leading: 0.4em)
    let size = if report.study.len() > 50 { 15pt } else { 22pt }
    text(size: size, weight: "bold", fill: colour.ink, wrapping(report.study))
  })
  block(below: 0.7em, line(length: 100%, stroke: 1.2pt + colour.ink))
  set text(size: 9pt)
  report.particulars.map(((label, words)) => box[#quiet(size: 9pt, label + ":") #wrapping(words)]).join(h(2em, weak: true))
}

#let opening(size, width) = {
  set text(size: size)
  title-block
  block(above: 1.5em, below: 1.2em, {
    set par(leading: 0.45em)
    text(size: if report.headline.len() > 70 { 1.25em } else { 1.6em }, weight: "bold", wrapping(report.headline))
  })
  if report.figures != () { key-figures(width) }
  points(report.points)
  if report.warnings != () { warnings }
}

#let opening-chart = if report.chart != none {
  block(above: 1.4em, {
    block(below: 0.4em, text(size: 9.5pt, weight: "bold", fill: colour.ink, report.chart.title))
    image(bytes(report.chart.svg), format: "svg", width: 100%, alt: report.chart.title)
  })
}

// The opening keeps to its page: first it gives up its chart, and then its type shrinks.
#layout(room => {
  let ways = (
    ..(11pt, 10.5pt, 10pt, 9.5pt).map(size => opening(size, room.width) + opening-chart),
    ..(11pt, 10.5pt, 10pt, 9.5pt, 9pt, 8.5pt, 8pt).map(size => opening(size, room.width)),
  )
  let fitting = ways.find(way => measure(way, width: room.width).height <= room.height)
  if fitting == none { ways.last() } else { fitting }
})
#pagebreak(weak: true)

#let side-title(words) = block(below: 0.9em, text(size: 11pt, weight: "bold", fill: colour.ink, words))
#block(stroke: (bottom: 0.4pt + colour.rule), inset: (bottom: 12pt), grid(
  columns: (1fr, 1fr),
  column-gutter: 12mm,
  side-title(report.contents_title) + text(size: 9.5pt, outline(title: none)),
  {
    side-title(report.reading_title)
    set text(size: 9pt)
    par(report.reading)
    grid(columns: 2, column-gutter: 1em, row-gutter: 0.6em, ..for (term, meaning) in report.terms { (strong(term), meaning) })
  },
))

#for section in report.sections {
  heading(section.title)
  for (n, item) in section.blocks.enumerate(start: 1) {
    if item.type == "chart" { chart(item) } else if item.type == "table" { data-table(item) } else if item.type == "points" {
      text(size: 10pt, points(item.points, numbered: item.numbered))
    } else {
      block(sticky: n == 1 and section.blocks.len() > 1, item.text)
    }
  }
}
