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

// Names and hashes have no spaces, so they are given places to break.
#let cell(words) = {
  show regex("[0-9a-f]{64}"): set text(size: 7pt)
  show regex("[^ \n]{23,}"): it => if it.text.len() == 64 { it } else {
    it.text.matches(regex("[^_]{1,21}_?|_")).map(part => box(part.text)).join()
  }
  words
}

#let divider(part, row) = if str(row) in part.dividers {
  let words = text(fill: white, weight: "bold", part.dividers.at(str(row)))
  (table.cell(colspan: part.columns.len(), fill: accent, align: left, breakable: false, words),)
} else { () }

#let data-table(part) = block(breakable: part.rows.len() > 14 or part.rows.flatten().map(str.len).sum(default: 0) > 1200, width: 100%, above: gap(part), {
  caption(part.title)
  set text(size: if is-compact(part) { calc.min(part.size, 7.5) } else { part.size } * 1pt)
  table(
    columns: part.columns.map(column => column.width * 1fr),
    align: (x, y) => (if part.columns.at(x).numeric { right } else { left }) + if y == 0 { bottom } else { top },
    stroke: (x, y) => (bottom: if y == 0 { 1pt + accent } else { 0.4pt + rgb("#d5dae0") }),
    inset: (x, y) => (left: if x > 0 and not part.columns.at(x).numeric { 9pt } else { 3pt }, right: 2pt, y: if is-compact(part) { 2.6pt } else { 4.2pt }),
    table.header(..part.columns.map(column => strong(column.label))),
    ..part.rows.enumerate().map(((n, row)) => divider(part, n) + row.map(words => table.cell(
      breakable: false, fill: if n in part.strong { rgb("#eef4f8") }, cell(words),
    ))).flatten(),
    ..divider(part, part.rows.len()),
  )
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

// Two columns stay together on one page, unless they are longer than a page.
#let two-columns(part) = context {
  let both = grid(columns: (1fr, 1fr), gutter: 0.25in, part.left.map(draw).join(), part.right.map(draw).join())
  let is-long = measure(width: page.width - 1.7in, both).height > page.height - 1.65in
  block(breakable: is-long, above: 1.5em, both)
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
