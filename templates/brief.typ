// The two-page brief. `brief` holds text that is ready to print, and is never read as markup.
// Each of the station's figures is in `sys.inputs` under its file name.
#let brief = json(bytes(sys.inputs.brief))
#let capacity = brief.capacities.first()
#let period = brief.standard.return_period
#let unit = if brief.unit != "" { " " + brief.unit }
#let in-unit = if brief.unit != "" { " (" + brief.unit + ")" }

#let ink = rgb("#1c2127")
#let muted = rgb("#515a64")
#let blue = rgb("#005a8d")
#let rule = 0.4pt + rgb("#c3c9cf")
#let accent = (
  meets: rgb("#00694d"),
  likely_meets: rgb("#00694d"),
  too_close_to_call: rgb("#7d5700"),
  likely_falls_short: rgb("#a33a00"),
  falls_short: rgb("#a33a00"),
).at(capacity.verdict)

#set document(title: brief.name + ": flood brief", date: none)
#set text(font: "DejaVu Sans", size: 9.2pt, fill: ink, lang: "en")
#set par(leading: 0.62em, spacing: 1.1em)
#set list(spacing: 0.8em)
#set page(paper: "a4", margin: (x: 18mm, top: 16mm, bottom: 19mm), footer: context {
  set text(7pt, fill: muted)
  [Floodbook #brief.version. The station's web pages hold the full analysis, and any text cut short (…) here.]
  h(1fr)
  counter(page).display("1 of 1", both: true)
})
#show heading.where(level: 1): set text(19pt)
#show heading.where(level: 2): set text(10.5pt, fill: blue)
#show heading.where(level: 2): set block(above: 1.35em, below: 0.7em)
// A word longer than any in a dictionary may break anywhere.
#show regex("[^\s\u{200b}]{26,}"): word => word.text.clusters().join("\u{200b}")
#show regex("[mt]³/s"): box

#let note(body) = text(7.4pt, fill: muted, body)
#let first(items, count) = items.slice(0, calc.min(count, items.len()))
#let left-out(items, shown, what) = if items.len() > shown {
  par(note(emph[Left out for lack of room: #(items.len() - shown) of the #items.len() #what.]))
}
#let limits(flood) = if flood.upper == none [#flood.lower upwards, without limit] else [#flood.lower to #flood.upper]
#let sentence(words) = if words.ends-with(regex("[.…]")) { words } else { words + "." }

// The first of the ever briefer `versions` that leaves `spare` of the page for `rest`.
#let one-page(versions, body, spare: 0pt, rest: none) = layout(room => {
  let fits(version) = measure(body(..version), width: room.width).height + spare <= room.height
  let version = versions.find(fits)
  block(height: room.height, width: 100%, breakable: false, {
    body(..if version == none { versions.last() } else { version })
    rest
  })
})

#let data-table(columns, align, headings, rows, marked) = table(
  columns: columns,
  align: align,
  inset: (x: 6pt, y: 3.3pt),
  stroke: (_, y) => (bottom: if y == 0 { 0.7pt + muted } else { rule }),
  fill: (_, y) => if y - 1 == marked { blue.lighten(90%) },
  table.header(..headings.map(heading => text(7.6pt, weight: "bold", heading))),
  ..rows.flatten(),
)

// Page one: the answer.

#let badge(words, fill, colour) = box(
  fill: fill, stroke: 0.7pt + accent, radius: 2pt, inset: (x: 6pt, y: 4pt),
  text(9pt, weight: "bold", fill: colour, words),
)
#let tile(label, value, remark) = (
  note(label), text(11pt, weight: "bold", value), note(remark),
)

#let key-numbers = {
  let tiles = (
    tile[#period\-year flood][#brief.design_flood.value#unit][#brief.confidence limits: #limits(brief.design_flood)],
    tile[Chance that the capacity is enough][#capacity.assurance][90% or more meets the standard],
    tile[Chance of a flood above capacity in #brief.standard.design_life][#capacity.design_life_chance][allowing for uncertainty],
  )
  let largest = brief.largest_flood
  if largest != none {
    let year = if largest.year == none [year not published] else [in #largest.year]
    tiles.push(tile[Largest flood in the record][#if largest.at_least [at least ]#largest.value#unit][#year#if largest.suspect [\; may be an error]])
  }
  grid(
    columns: (1.15fr, 1fr, 1fr, 1.15fr).slice(0, tiles.len()),
    column-gutter: 9pt,
    inset: (left: 6pt, y: 2.8pt),
    stroke: (left: 1.2pt + blue.lighten(55%)),
    ..range(3).map(line => tiles.map(tile => tile.at(line))).flatten(),
  )
}

#let answer(doubts-shown, capacities-shown) = {
  let (others, doubts) = (brief.capacities.slice(1), brief.verdict.slice(calc.min(2, brief.verdict.len())))
  let years = if brief.record.first_year != none and brief.record.last_year != none {
    ("Record " + str(brief.record.first_year) + "–" + str(brief.record.last_year),)
  } else { () }
  heading(brief.name)
  par(text(fill: muted, ("Flood brief", ..brief.place, ..years).join("  ·  ")))
  block(width: 100%, inset: 10pt, fill: accent.lighten(95%), stroke: (left: 3pt + accent), {
    badge(capacity.verdict_name, accent, white)
    if capacity.provisional { h(5pt) + badge("Provisional", white, accent) }
    parbreak()
    par(leading: 0.5em, text(12.5pt, weight: "bold", brief.verdict.at(0, default: "")))
    par(text(9.8pt, brief.verdict.at(1, default: "")))
    for other in first(others, capacities-shown) {
      par[#other.label, #other.value: the chance that it is enough is #other.assurance (#lower(other.verdict_name)#if other.provisional [, provisional]).]
    }
    left-out(brief.capacities, capacities-shown + 1, "capacities")
  })
  if doubts != () {
    [== What could change the answer]
    list(..first(doubts, doubts-shown))
    left-out(doubts, doubts-shown, "points")
  }
  block(above: 1.7em, key-numbers)
}

#let frequency-curve = {
  [== How large can floods be?]
  block(height: 1fr, width: 100%, align(center, image(
    bytes(sys.inputs.at("frequency.svg")),
    width: 88%, height: 100%, fit: "contain",
    alt: "Frequency curve: flood size against return period, with its limits and each capacity.",
  )))
  text(8.4pt)[
    Allowing for uncertainty, the expected yearly chance of a flood above the capacity is
    #capacity.expected_chance\; by the best estimate alone it is #capacity.chance.
    #if capacity.required == none [
      The record is too uncertain to say what capacity would be 90% sure to pass the #period\-year flood.
    ] else [
      A capacity of #capacity.required#unit would be 90% sure to pass the
      #period\-year flood#if capacity.provisional [\; settle the doubts about the record before planning on that figure].
    ]
  ]
}

#one-page(((8, 6), (5, 4), (4, 2), (3, 1), (2, 1), (1, 0)), answer, spare: 108mm, rest: frequency-curve)
#pagebreak()

// Page two: the evidence.

#let floods-table(shown) = {
  // The rows nearest the standard's are kept.
  let standard = brief.floods.position(flood => flood.is_standard)
  let start = calc.max(0, calc.min(standard - calc.quo(shown, 2), brief.floods.len() - shown))
  let floods = first(brief.floods.slice(start), shown)
  let against = (exceeds: strong[exceeds it], could_exceed: [within, but could exceed], within: [within])
  [== Design floods]
  data-table(
    (auto, auto, 1fr, auto, 1.5fr),
    (left, right, right, right, left),
    ([Chance each year], [Return period], [Flood#in-unit], [#brief.confidence limits], [Against the capacity]),
    floods.map(flood => (
      flood.chance,
      [#flood.return_period years #if flood.extrapolated [†] else { hide[†] }],
      flood.value,
      limits(flood),
      against.at(flood.against_capacity),
    )),
    standard - start,
  )
  if floods.any(flood => flood.extrapolated) {
    par(note[† More than twice the #brief.record.years of record, so it rests mostly on the shape of the curve.])
  }
  left-out(brief.floods, shown, "return periods")
}

#let cases-table(shown) = {
  // Where rows must go, those that change the verdict stay longest, and single curve shapes go first.
  let dispensable((_, case)) = if case.kind == "adopted" { 0 } else if case.verdict_name != capacity.verdict_name {
    1
  } else if case.kind == "family" { 3 } else { 2 }
  let kept = first(brief.cases.enumerate().sorted(key: dispensable), shown)
  let cases = kept.sorted(key: array.first).map(array.last)
  [== Does the verdict hold?]
  data-table(
    (1fr, auto, auto, auto),
    (left, right, right, left),
    ([Test], [#period\-year flood], [#brief.confidence limits], [Verdict (assurance)]),
    cases.map(case => if case.flood == none {
      (case.label, table.cell(colspan: 3, align: left)[No estimate])
    } else {
      (case.label, case.flood.value, limits(case.flood), [#case.verdict_name (#case.assurance)])
    }),
    cases.position(case => case.kind == "adopted"),
  )
  left-out(brief.cases, shown, "tests")
}

#let findings-list(shown, explained) = {
  let findings = brief.findings.sorted(key: finding => (serious: 0, warning: 1, info: 2).at(finding.severity))
  [== What the checks found]
  if findings == () [Nothing that needs attention.]
  for (index, finding) in first(findings, shown).enumerate() {
    par(text(8pt, {
      text(weight: "bold", fill: if finding.severity == "serious" { rgb("#a33a00") } else { muted })[#finding.severity_name: ]
      strong(sentence(finding.title))
      if index < explained [ #finding.message #if finding.severity == "serious" { emph(finding.advice) }]
    }))
  }
  if findings.len() > shown {
    left-out(findings, shown, "findings")
  } else if findings.len() > explained {
    par(note(emph[Some explanations are left out for lack of room.]))
  }
}

#let method = (
  pool: [The estimate is the mean of curves fitted by L-moments (#brief.families), and the limits pool the curves of each shape that the record allows.],
  single: [The estimate is the one curve chosen for this station (#brief.families), fitted by #brief.fit_method. The limits take that shape as right.],
  ema: [The estimate is a log-Pearson III curve, fitted with its limits by the Expected Moments Algorithm of Bulletin 17C.],
).at(brief.method)

#let sources(shown) = {
  [== Method, sources and limits]
  set text(7.6pt)
  set par(spacing: 0.9em)
  par[*Method.* #method Assurance is the chance that the capacity is at least the true #period\-year flood.]
  par[
    *Record.* #brief.record.years#if brief.record.basis == "published" [, known only from published statistics].
    #if brief.record.source != "" { sentence(brief.record.source) }
    #if brief.record.last_year != none [Floods and river works after #brief.record.last_year are not counted.]
  ]
  for each in first(brief.capacities, shown) {
    par[
      #strong(sentence(each.label)) #if each.source == "" [No source given.] else { sentence(each.source) }
      #if each.second_hand [Second-hand: check against the original.]
    ]
  }
  left-out(brief.capacities, shown, "sources of capacities")
  par[
    *Standard.* The #period\-year flood.
    #if brief.standard.source != "" {
      sentence(brief.standard.source)
    } else if not brief.standard.stated [This is a default; the structure's own design standard may be stricter.]
  ]
  par[
    *Scope.* This compares floods with a stated capacity, and is not a structural appraisal. The limits do not cover
    errors in measuring floods, or future change in climate or catchment.
  ]
}

#let evidence(floods, cases, findings, explained, capacities) = {
  set text(8.4pt)
  set par(spacing: 0.95em)
  floods-table(floods)
  if brief.cases.len() > 1 { cases-table(cases) }
  findings-list(findings, explained)
  sources(capacities)
}

#one-page(
  (
    (14, 16, 12, 12, 4),
    (11, 14, 12, 5, 3),
    (11, 14, 10, 3, 2),
    (7, 12, 8, 3, 2),
    (7, 9, 8, 2, 1),
    (5, 7, 6, 1, 1),
    (5, 5, 4, 0, 1),
    (3, 3, 1, 0, 1),
  ),
  evidence,
)
