// Sets the blocks of contents.py. Every text is a string from data.json, never markup.
#let data = json("data.json")
#let ink = rgb("#1b1f24")
#let muted = rgb("#4a535c")
#let hairline = 0.4pt + rgb("#c5ccd3")
#let marks = data.marks.join(", ", default: "")

#set document(title: data.title + " " + data.id, author: data.laboratory, keywords: data.generator)
#set text(font: "DejaVu Sans", size: 8.8pt, fill: ink, lang: "en")
#set par(leading: 0.6em)
#set page(
  paper: "a4",
  margin: (x: 20mm, top: 25mm, bottom: 20mm),
  header: {
    let stamp = box(outset: 3pt, stroke: 1pt + ink, text(size: 10pt, strong(marks)))
    grid(columns: (1fr, auto), align: bottom, [Certificate *#data.id*], if marks != "" { stamp })
    v(-0.3em)
    line(length: 100%, stroke: hairline)
  },
  footer: context text(size: 7.5pt, fill: muted, grid(
    columns: (1fr, auto),
    column-gutter: 2em,
    row-gutter: 0.8em,
    ..if here().page() < locate(<lead-end>).page() {
      (grid.cell(colspan: 2, text(size: 10pt, fill: ink, strong(data.continued))),)
    },
    data.laboratory.split("\n").first().clusters().chunks(90).at(0, default: ()).join(),
    [Page #counter(page).display() of #counter(page).final().first()],
  )),
)
#show heading.where(level: 1): set text(size: 13pt)
#show heading.where(level: 2): set text(size: 10pt)
#show heading: set block(above: 1.7em, below: 0.9em)
// A very long word, such as a file's name, may break anywhere rather than leave the page.
#let breakable(word) = word.text.clusters().chunks(8).map(part => box(part.join())).join()
#show regex("[^\s\u{200b}]{66,}"): breakable
// A number stays on the line of its unit.
#show regex("[\u{b1}(+-]*[0-9.]+( \u{b1} [0-9.]+[)])? (%|(dB|deg|[kMG]?Hz|[mnp][mHFs])\\b)"): box

#pdf.attach(
  "certificate.xml",
  relationship: "alternative",
  mime-type: "application/xml",
  description: "Digital Calibration Certificate",
)

#let small(body) = context text(size: calc.min(7.6pt, text.size), fill: muted, body)

#let banner(b) = {
  let (dark, light) = (
    pass: ("#14532d", "#e7f5ec"),
    fail: ("#8b1a12", "#fdeceb"),
  ).at(b.verdict, default: ("#5c4000", "#fff6e0")).map(rgb)
  block(width: 100%, inset: 10pt, radius: 2pt, fill: light, stroke: 1.2pt + dark, text(fill: dark)[
    #text(size: 15pt, weight: "bold", b.label) \ #b.text
    #for (index, line) in b.details.enumerate() {
      block(above: 0.9em, if index == 0 { strong(line) } else { line })
    }
  ])
}

#let notice(b, gap: 0.9em) = block(
  width: 100%,
  inset: (left: 8pt, y: gap / 3),
  above: gap,
  below: gap,
  stroke: (left: if b.urgent { 2.5pt + ink } else { 1pt + muted }),
  [*#b.label.* #b.text #if b.opinion != "" [*Opinion:* #b.opinion]],
)

#let fields(b) = block(above: 1.4em, below: 1.4em, grid(
  columns: (40mm, 1fr),
  column-gutter: 3mm,
  row-gutter: 0.85em,
  ..b.rows.map(((label, value)) => (text(fill: muted, label), value)).flatten(),
))

#let long-word = regex("\\S{22,}")

#let data-table(b) = block(breakable: b.may_break or b.rows.len() > 16, above: 1.3em, below: 1.5em, {
  let kinds = b.align.clusters()
  let cell(row, column, value) = {
    if column in b.wide and kinds.len() > 2 and value.match(long-word) != none {
      value = { show long-word: breakable; value }
    }
    if kinds.at(column) == "c" {
      text(font: "DejaVu Sans Mono", size: 7pt, value)
    } else if row == b.marked { strong(value) } else { value }
  }
  set text(size: 7.8pt)
  set table.cell(breakable: false) if b.may_break
  table(
    columns: range(kinds.len()).map(column => if column not in b.wide { auto } else if column == 0 and b.may_break { 1.5fr } else { 1fr }),
    align: kinds.map(kind => if kind == "r" { right } else { left }),
    inset: (x: if kinds.len() > 8 or b.may_break { 4pt } else { 7pt }, y: 3.5pt),
    stroke: (_, y) => (top: if y < 2 { 0.7pt + ink } else { hairline }, bottom: 0.7pt + ink),
    table.header(..b.head.map(strong)),
    ..b.rows.enumerate().map(((y, row)) => row.enumerate().map(((x, value)) => cell(y, x, value))).flatten(),
  )
  v(-0.5em)
  small(b.caption)
})

#let picture(index, b) = block(breakable: false, width: 100%, {
  align(center, image(str(index) + ".svg", width: 122mm, alt: b.title))
  v(-0.8em)
  align(center, small(b.title + ". " + b.caption))
})

#let signature(b) = block(breakable: false, above: 12mm, grid(
  columns: (1fr, 60mm),
  column-gutter: 8mm,
  strong(b.name),
  block(width: 100%, inset: (top: 4pt), stroke: (top: 0.6pt + ink), small[Signature]),
))

// Bookmarks come first in the file, where an output folder looks for the mark of its own files.
#{
  show heading: none
  heading("Front page, written by " + data.generator)
}

#let set-block(index, b) = if b.type == "heading" {
  // The front page stands alone, unless it has run over anyway.
  if b.new_page { [#metadata(none) <front-end>] }
  if b.new_page { context if locate(<front-end>).page() == 1 { pagebreak(weak: true) } }
  heading(level: b.level, b.text)
} else if b.type == "paragraph" {
  par(if b.small { small(b.text) } else { b.text })
} else if b.type == "figure" {
  picture(index, b)
} else {
  (banner: banner, notice: notice, fields: fields, table: data-table, signature: signature).at(b.type)(b)
}

// The verdict and the findings take smaller type until page 1 holds them, but none that is too
// small to read. Beyond that they run on, and the foot of the page says so.
#let lead(size) = {
  let tight = size < 8pt
  set text(size: size)
  set par(leading: if tight { 0.45em } else { 0.6em })
  let title-size = if data.title.clusters().len() > 100 { 1em } else { 2.16em }
  block(below: 1.5em, text(size: title-size, weight: "bold", data.title))
  for (index, b) in data.blocks.slice(0, data.lead).enumerate() {
    if tight and b.type == "notice" { notice(b, gap: 0.5em) } else { set-block(index, b) }
  }
}
#context {
  let sizes = (8.8pt, 8pt, 7.9pt, 7.2pt, 6.5pt)
  let fits(size) = measure(lead(size), width: 170mm).height <= 250mm
  let size = sizes.find(fits)
  lead(if size == none { sizes.last() } else { size })
}
#block(height: 0pt, above: 0pt, below: 0pt) <lead-end>

#for (index, b) in data.blocks.enumerate().slice(data.lead) { set-block(index, b) }

#v(1em)
#align(center)[*End of certificate #data.id*]
