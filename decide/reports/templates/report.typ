// Sets the blocks of a document. Their text arrives as JSON strings, so it is never read as markup.
#let report = json(bytes(sys.inputs.content))
#let accent = rgb("#0b5481")
#let soft = rgb("#56606d")

#set document(title: report.title, author: if report.author == "" { () } else { report.author }, date: {
  let (year, month, day) = report.date.split("-").map(int)
  datetime(year: year, month: month, day: day)
})
#set text(font: "DejaVu Sans", size: 9.5pt, fill: rgb("#1c2430"), lang: "en", region: "us", ligatures: false)
#set par(leading: 0.68em)
#set list(spacing: 0.9em)
#set page(
  paper: if report.paper == "a4" { "a4" } else { "us-letter" },
  margin: (x: 0.85in, top: 0.75in, bottom: 0.85in),
  footer: context text(size: 7.5pt, fill: soft)[
    #report.footer #h(1fr) Page #counter(page).display("1 of 1", both: true)
  ],
)
#show heading.where(level: 1): set text(size: 16pt)
#show heading.where(level: 1): set block(above: 0.6em, below: 0.8em)
#show heading.where(level: 2): set text(size: 12pt, fill: accent)
#show heading.where(level: 2): set block(above: 1.5em, below: 0.8em)

#let aside(body, bar, tint, inset) = block(
  width: 100%, fill: tint, stroke: (left: 3.5pt + bar), inset: inset, breakable: false, body,
)
#let is-compact(part) = part.at("is_compact", default: false)
#let gap(part) = if is-compact(part) { 1.1em } else { 1.5em }
#let caption(title) = block(sticky: true, above: 1.5em, below: 0.6em, strong(title))
#let note(words, size: 8pt) = block(above: 0.9em, text(size: size, fill: soft, words))

// Names and hashes have no spaces, so they are given places to break. Show rules are slow, so other cells get none.
#let long-word = regex("[^ \n]{23,}")
#let cell(words) = if long-word not in words { words } else {
  show regex("[0-9a-f]{64}"): set text(size: 7pt)
  show long-word: it => if it.text.len() == 64 { it } else {
    it.text.matches(regex("[^_]{1,21}_?|_")).map(part => box(part.text)).join()
  }
  words
}

#let divider(part, row, columns) = if str(row) in part.dividers {
  let words = text(fill: white, weight: "bold", part.dividers.at(str(row)))
  (table.cell(colspan: columns.len(), fill: accent, align: left, breakable: false, words),)
} else { () }

#let hairline = 0.4pt + rgb("#d5dae0")
#let cell-inset(column, x, y) = (left: if x > 0 and not column.numeric { 9pt } else { 3pt }, right: 2pt, y: y)

#let plain-table(part) = table(
  columns: part.columns.map(column => column.width * 1fr),
  align: (x, y) => (if part.columns.at(x).numeric { right } else { left }) + if y == 0 { bottom } else { top },
  stroke: (x, y) => (bottom: if y == 0 { 1pt + accent } else { hairline }),
  inset: (x, y) => cell-inset(part.columns.at(x), x, if is-compact(part) { 2.6pt } else { 4.2pt }),
  table.header(..part.columns.map(column => strong(column.label))),
  ..part.rows.enumerate().map(((n, row)) => divider(part, n, part.columns) + row.map(words => table.cell(
    breakable: false, fill: if n in part.strong { rgb("#eef4f8") }, cell(words),
  ))).flatten(),
  ..divider(part, part.rows.len(), part.columns),
)

// Each application takes two rows, with its reason in the second. One cell spans both, and keeps them on one page.
#let table-with-reasons-below(part) = {
  let below = part.reasons_below
  let columns = part.columns
  let reasons = columns.remove(below.column)
  let two-rows(cells, reason, rule) = {
    let upper = cells
    upper.at(below.beside) = table.cell(rowspan: 2, breakable: false, stroke: (bottom: rule), cells.at(below.beside))
    let inset = (left: if below.beside == 0 { 9pt } else { 3pt }, top: 1.2pt)
    (..upper, table.cell(colspan: columns.len() - 1, align: left, inset: inset, stroke: (bottom: rule), reason))
  }
  // A cell's second line, which is the activity, follows the name in another color.
  let run-together(words) = {
    let (first, ..rest) = words.split("\n")
    cell(first)
    for line in rest [ #h(0.4em)#text(fill: accent, cell(line))]
  }
  let application((n, row)) = {
    let reason = text(fill: soft, cell(part.rows.at(n).at(below.column)))
    divider(part, n, columns) + two-rows(row.map(run-together), reason, hairline)
  }
  table(
    columns: below.widths.map(width => width * 1fr),
    align: (x, y) => if columns.at(x).numeric { right } else { left },
    stroke: none,
    inset: (x, y) => cell-inset(columns.at(x), x, 2.6pt),
    table.header(..two-rows(columns.map(column => strong(column.label)), text(fill: soft, strong(reasons.label)), 1pt + accent)),
    ..below.rows.enumerate().map(application).flatten(),
    ..divider(part, part.rows.len(), columns),
  )
}

#let data-table(part) = block(breakable: part.rows.len() > 14 or part.rows.flatten().map(str.len).sum(default: 0) > 1200, width: 100%, above: gap(part), {
  caption(part.title)
  set text(size: if is-compact(part) { calc.min(part.size, 7.5) } else { part.size } * 1pt)
  if part.reasons_below == none { plain-table(part) } else { table-with-reasons-below(part) }
  if part.note != "" { note(part.note, size: if is-compact(part) { 7.5pt } else { 8pt }) }
})

#let draw(part, size: 1) = if part.type == "heading" {
  heading(level: part.level, part.text)
} else if part.type == "kicker" {
  block(width: 72%, text(size: 11pt, weight: "bold", fill: accent, part.text))
} else if part.type == "lead" {
  aside(text(size: 11.5pt, part.text), accent, rgb("#eef4f8"), 10pt)
} else if part.type == "warning" {
  set block(spacing: 5pt)
  aside(text(size: 8.5pt)[*Caution.* #part.text], rgb("#b34700"), rgb("#fdf1e7"), 5pt)
} else if part.type == "note" {
  note(part.text)
} else if part.type == "aside" {
  block(text(size: 8.5pt, part.text))
} else if part.type == "list" {
  list(..part.entries)
} else if part.type == "clauses" {
  enum(spacing: 0.9em, ..part.entries)
} else if part.type == "references" {
  text(size: 7.5pt, enum(spacing: 0.75em, ..part.entries))
} else if part.type == "signatures" {
  block(above: 2.8em, text(size: 8.5pt, part.text))
} else if part.type == "logo" {
  place(top + right, dy: -0.45in, image(bytes(part.png), format: "png", alt: "Logo", width: part.width * 1in))
} else if part.type == "parties" {
  block(text(size: 8.5pt, part.entries.map(entry => box(inset: (right: 1em))[*#entry.label:* #entry.text]).join(" ")))
} else if part.type == "headlines" {
  block(above: 1.5em, layout(room => {
    // A figure never wraps. If the widest does not fit its column, all are set smaller.
    let set-in(size, entry) = text(size: size, weight: "bold", fill: accent, entry.figure)
    let column = (room.width + 10pt) / part.entries.len() - 10pt
    let widest = calc.max(1pt, ..part.entries.map(entry => measure(set-in(14.5pt, entry)).width))
    let size = 14.5pt * calc.min(1, 0.98 * (column / widest))
    grid(
      columns: part.entries.map(_ => 1fr),
      gutter: 10pt,
      ..part.entries.map(entry => [
        #set-in(size, entry) \
        #text(size: 8.5pt, fill: soft, entry.label)
      ]),
    )
  }))
} else if part.type == "chart" {
  block(breakable: false, above: gap(part), {
    if part.has_caption { caption(part.title) }
    image(bytes(part.svg), format: "svg", alt: part.alt, width: size * part.width * 1in)
  })
} else if part.type == "table" {
  data-table(part)
} else if part.type == "paragraph" {
  par(part.text)
}

// Of the ways to divide topics of these heights between two columns, the one that is least tall.
#let evenest(heights) = {
  let ways = range(heights.len(), 0, step: -1).map(count => (
    on-the-left: count,
    height: calc.max(heights.slice(0, count).sum(), heights.slice(count).sum(default: 0pt)),
  ))
  ways.sorted(key: way => way.height).first()
}

// Two columns take as many topics as the rest of the page has room for. The others begin again overleaf.
#let two-columns(part) = {
  block(height: 0pt, above: 0pt, below: 0pt, [#metadata(none) <above-columns>])
  context {
    let gutter = 0.25in
    let between = 1.5em.to-absolute()
    let topics = part.topics.map(topic => topic.map(draw).join())
    let heights = topics.map(topic => between + measure(width: (page.width - 1.7in - gutter) / 2, topic).height)
    let whole-page = page.height - 1.6in
    let anchors = query(selector(<above-columns>).before(here()))
    let room = if anchors == () { whole-page } else { page.height - 0.85in - anchors.last().location().position().y }

    let start = 0
    while start < topics.len() {
      let ends = range(topics.len(), start, step: -1).filter(end => evenest(heights.slice(start, end)).height <= room)
      // A topic by itself would leave the other column empty.
      let end = ends.find(end => end - start > 1 and topics.len() - end != 1)
      if end == none and room < whole-page {
        room = whole-page
        continue
      }
      if end == none { end = ends.at(0, default: start + 1) }

      let way = evenest(heights.slice(start, end))
      let middle = start + way.on-the-left
      let sides = (topics.slice(start, middle), topics.slice(middle, end))
      let both = grid(columns: (1fr, 1fr), gutter: gutter, ..sides.map(side => stack(spacing: between, ..side)))
      block(breakable: way.height > whole-page, above: between, both)
      start = end
      room = whole-page
    }
  }
}

// A memo with many charts has smaller type between its first page and its resolution.
#let closely(part) = {
  set text(size: 8.5pt)
  set par(leading: 0.55em, spacing: 0.9em)
  set list(spacing: 0.7em)
  show heading: set text(size: 11pt)
  show heading: set block(above: 1.2em, below: 0.65em)
  if part.type == "columns" { two-columns(part) } else { draw(part) }
}

// The first page must stand alone, so its chart shrinks to the room that the words leave, or else goes overleaf.
#let first-page(blocks) = context {
  let at(size) = blocks.map(part => draw(part, size: size)).join()
  let fits(size) = measure(width: page.width - 1.7in, at(size)).height <= page.height - 1.65in
  let size = (1, 0.9, 0.8, 0.7, 0.6).find(fits)
  if size != none {
    at(size)
    pagebreak(weak: true)
  } else {
    blocks.filter(part => part.type != "chart").map(draw).join()
    pagebreak(weak: true)
    blocks.filter(part => part.type == "chart").map(draw).join()
  }
}

#for blocks in report.parts {
  pagebreak(weak: true)
  let end = blocks.position(part => part.type == "break")
  if end != none { first-page(blocks.slice(0, end)) }
  // Sliders and downloads are for the browser only, and draw nothing.
  for part in blocks.slice(if end == none { 0 } else { end }) {
    if part.type == "new-page" { pagebreak(weak: true) } else if is-compact(part) { closely(part) } else { draw(part) }
  }
}
