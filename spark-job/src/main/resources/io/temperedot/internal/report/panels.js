// The panels under a plan's picture. Each adds itself only if the plan has something to show in it.

const RANKED = 10;
const LINKS_LISTED = 10;
const UNMATCHED_NAMED = 60;

/** A standardised difference within this is commonly taken as balanced. */
const BALANCED = 0.1;

function costPanel(plan) {
  if (plan.costs.length === 0) return;
  const exact = plan.costs.length === plan.linkCount;
  const inPairs = plan.matching && exact;
  const total = d3.sum(plan.costs, (link) => link.mass);
  const moved = d3.cumsum(plan.costs, (link) => link.mass / total);
  const quantile = (share) => costText(plan, plan.costs[d3.bisectLeft(moved, share - 1e-9)].cost);
  const what = plan.matching ? "the pairs" : "the mass";
  const section = card(
    "costs",
    `How the ${plan.valueName}s are spread`,
    `Half of ${what} ${plan.matching ? "have" : "moves at"} a ${plan.valueName} of ${quantile(0.5)} or less, and nine tenths ${quantile(0.9)} or less.`,
    !exact && `This is estimated from a sample of ${counted(plan.costs.length, plan.linkNoun)}.`,
  );
  chart(section, (box, width) => {
    const { svg, x, y } = histogram(box, width, plan.costs, {
      value: (link) => link.cost,
      weight: (link) => (inPairs ? 1 : link.mass / total),
      label: plan.valueName + (plan.unit && ` in${plan.unit}`),
      up: inPairs
        ? { label: "pairs", counts: true }
        : { label: `share of ${what}`, format: percent },
      style: "source",
      describe: (bin) => [
        bin.label + plan.unit,
        inPairs ? counted(bin.amount, "pair") : `${percent(bin.amount)} of ${what}`,
      ],
    });
    const mean = plan.totalCost / plan.totalMass;
    if (mean < x.domain()[0] || mean > x.domain()[1]) return;
    const onLeft = x(mean) > 0.7 * width;
    svg
      .append("path")
      .attr("class", "rule")
      .attr("stroke-dasharray", "4 3")
      .attr("d", `M${x(mean)},0V${y(0)}`);
    svg
      .append("text")
      .attr("class", "halo")
      .attr("text-anchor", onLeft ? "end" : "start")
      .attr("x", x(mean) + (onLeft ? -5 : 5))
      .attr("y", 9)
      .text(`mean ${costText(plan, mean)}`);
  });
}

function savingPanel(plan) {
  if (plan.unpriced) {
    d3.select("#notes")
      .append("li")
      .text(
        "This plan's potentials are not prices, so the page cannot say where more capacity would save most. --solver simplex gives prices.",
      );
  }
  if (plan.priced.length === 0) return;
  const verb = plan.valueName === "cost" ? "save" : "gain";
  const section = card("savings", `Where more capacity would ${verb} most`);
  let side;
  const choose = (chosen) => {
    side = plan.priced[chosen];
    const more = `one more unit of ${side.role === "source" ? "supply at a source" : "room at a target"}`;
    const same =
      plan.amountIsSet && !side.fixed
        ? plan.matching
          ? ", with as many pairs"
          : ", with as much moved"
        : "";
    const instead = side.fixed ? `, if the least useful ${side.role} gave one up` : same;
    const basis = plan.tempered
      ? "estimated from the tempered plan's potentials"
      : "read from the plan's potentials";
    section.select("p").text(`The most that ${more} could ${verb}${instead}. It is ${basis}.`);
  };
  choose(0);
  if (plan.priced.length > 1) {
    const labels = plan.priced.map(({ role }) => `${capital(role)}s`);
    choice(section.append("div").attr("class", "controls"), labels, (chosen) => {
      choose(chosen);
      redraw();
    });
  }
  const redraw = chart(section, (box, width) => {
    const noise = 1e-9 * Math.abs(plan.totalCost / plan.totalMass || 0);
    const best = d3
      .sort(
        side.points.filter((point) => point.saving > noise),
        (point) => -point.saving,
      )
      .slice(0, RANKED);
    const items = best.map((point) => ({
      point,
      name: point.id,
      value: point.saving,
      text: costText(plan, point.saving),
    }));
    if (items.length === 0) box.text(`More capacity would ${verb} nothing at any ${side.role}.`);
    else bars(box, width, items, "saving", (item) => describePoint(plan, item.point));
  });
}

function unmatchedPanel(plan) {
  const { points, size, fallingShort } = plan.sources;
  if (fallingShort === 0) return;
  const named = d3
    .sort(
      points.filter((point) => point.unmatched > 0),
      (a, b) => b.unmatched - a.unmatched || compareCells(a.id, b.id),
    )
    .slice(0, UNMATCHED_NAMED);
  const partly = named.some((point) => point.mass > 0) ? ", wholly or in part" : "";
  const section = card(
    "unmatched",
    "Who went unmatched",
    `${whole(fallingShort)} of the ${counted(size, "source")} (${percent(fallingShort / size)})${partly}.`,
    named.length < fallingShort &&
      `These are ${whole(named.length)} of them; the column unmatched of sources/ marks all.`,
  );
  const chips = section.append("div").attr("class", "chips").selectAll().data(named).join("bdi");
  chips
    .text((point) => fitted(point.id, 220))
    .call(withTips, (point) => describePoint(plan, point));
}

function movedPanel(plan) {
  const { sources, targets } = plan;
  if (sources.moving === 0) return;
  const section = card(
    "moved",
    "What moved",
    `${whole(sources.moving)} of the ${counted(sources.size, "source")} and ${whole(targets.moving)} of the ${counted(targets.size, "target")} have a pair that the previous plan lacks.`,
    "These targets receive the most on such pairs. The column moved of sources/ and targets/ has all.",
  );
  const items = d3
    .sort(
      targets.points.filter((point) => point.moved > 0),
      (point) => -point.moved,
    )
    .slice(0, RANKED)
    .map((point) => ({ point, name: point.id, value: point.moved, text: number(point.moved) }));
  chart(section, (box, width) =>
    bars(box, width, items, "target", (item) => describePoint(plan, item.point)),
  );
}

function fillPanel(plan) {
  const { points, size, fill, fixed, sampled } = plan.targets;
  if (fixed && !plan.matching) return;
  const limited = d3.sum(fill);
  const [empty, full] = [fill[0], fill.at(-1)];
  const section = card(
    "fill",
    "How full the targets are",
    limited === 0 && "The targets have no maximum.",
    limited > 0 &&
      `Of the ${counted(limited, "target")}${limited < size ? " with a maximum" : ""}: ${whole(full)} full, ${whole(limited - full - empty)} partly used, ${whole(empty)} not used.`,
    limited === 0 && sampled < size && `This is a sample of ${whole(sampled)}.`,
  );
  chart(section, (box, width) => {
    if (size <= 16) {
      const items = d3
        .sort(points, (point) => -point.mass)
        .map((point) => {
          const most = Number.isFinite(point.most) ? point.most : null;
          const text = number(point.mass) + (most === null ? "" : ` of ${number(most)}`);
          return { point, name: point.id, value: point.mass, most, text };
        });
      bars(box, width, items, "target", (item) => describePoint(plan, item.point));
    } else if (limited > 0) {
      const steps = fill.length - 2;
      const name = (k) =>
        k === 0
          ? "not used"
          : k > steps
            ? "full"
            : `${(100 * (k - 1)) / steps} to ${percent(k / steps)}`;
      const items = fill.map((value, k) => ({ name: name(k), value, text: whole(value) }));
      const shown = items.filter(({ value }, k) => value > 0 || k === 0 || k > steps).reverse();
      bars(box, width, shown, "target", (item) => [
        capital(item.name),
        counted(item.value, "target"),
      ]);
    } else {
      histogram(box, width, points.slice(0, sampled), {
        value: (point) => point.mass,
        label: plan.matching ? "partners" : "mass received",
        up: { label: "targets", counts: true },
        style: "target",
        describe: (bin) => [bin.label, counted(bin.amount, "target")],
      });
    }
  });
}

function limitPanel(plan, { noun, keys, columns, rows, size }) {
  const verb = plan.valueName === "cost" ? "save" : "gain";
  const section = card(
    `${noun}s`,
    `The ${noun}s`,
    `A price is what one more unit of the ${noun === "target" ? "capacity" : "limit"} would ${verb}.`,
    rows.some((row) => row.at(-1) < 0) && "It is below 0 where a minimum binds.",
    rows.length < size &&
      `These are the ${whole(rows.length)} dearest of ${whole(size)}; the table ${noun}s/ has all.`,
  );
  const fields = columns.map((name, k) => ({
    name: capital(name),
    value: (row) => row[k],
    text: k < keys ? (id) => fitted(id, 130) : (amount) => number(amount),
    style: k < keys ? undefined : "number",
  }));
  table(
    section.classed("limits", true),
    rows,
    fields.filter(({ value }) => rows.some((row) => value(row) !== null)),
  );
}

function balancePanel({ rows, size }) {
  const items = (rows ?? [])
    .filter((row) => row.smd_before !== null)
    .map((row) => ({ name: row.column, before: row.smd_before, after: row.smd_after }));
  if (items.length === 0) return;
  const section = card(
    "balance",
    "Balance before and after",
    `Each column's mean among the sources minus that among the targets, in standard deviations of all sources. The grey band, within ${BALANCED}, is commonly taken as balanced.`,
    items.length < size &&
      `These are the ${items.length} of ${whole(size)} columns that differ most after matching. The table balance/ has all.`,
  );
  const legend = section.append("div").attr("class", "controls");
  key(legend.append("span"), "before", "All rows");
  key(legend.append("span"), "after", "Matched rows");
  chart(section, (box, width) => {
    const { svg, rows, left, bottom } = namedRows(box, width, items, 42);
    const values = [
      -1.5 * BALANCED,
      1.5 * BALANCED,
      ...items.flatMap((item) => [item.before, item.after ?? 0]),
    ];
    const x = d3.scaleLinear(padded(d3.extent(values), 0.06), [left, width - 14]);
    const back = svg.insert("g", ":first-child");
    axis(
      back,
      x,
      [
        [left, 0],
        [width - 14, bottom],
      ],
      { label: "standardised mean difference" },
      false,
    );
    back
      .append("rect")
      .attr("class", "band")
      .attr("x", x(-BALANCED))
      .attr("width", x(BALANCED) - x(-BALANCED))
      .attr("height", bottom);
    back
      .append("path")
      .attr("class", "rule")
      .attr("d", `M${x(0)},0V${bottom}`);
    const matched = rows.filter((item) => item.after !== null);
    matched
      .append("path")
      .attr("class", "shift")
      .attr("d", (item) => `M${x(item.before)},0H${x(item.after)}`);
    rows
      .append("circle")
      .attr("class", "dot before")
      .attr("r", 5)
      .attr("cx", (item) => x(item.before));
    matched
      .append("circle")
      .attr("class", "dot after")
      .attr("r", 5)
      .attr("cx", (item) => x(item.after));
    rows.call(withTips, ({ name, before, after }) => [
      name,
      `All rows: ${number(before, 3)}`,
      after !== null && `Matched rows: ${number(after, 3)}`,
    ]);
  });
}

function linkPanel(plan) {
  if (plan.links.length === 0) return;
  const worst = plan.valueName === "cost" ? -1 : 1;
  const listed = (
    plan.matching ? d3.sort(plan.links, (link) => worst * link.cost) : plan.links
  ).slice(0, LINKS_LISTED);
  const among =
    plan.links.length < plan.linkCount
      ? `Among a sample of ${counted(plan.links.length, "pair")}.`
      : "";
  const section = plan.matching
    ? card("links", "The worst pairs", among, "The table plan/ holds all pairs.")
    : card(
        "links",
        "The heaviest links",
        listed.length < plan.linkCount &&
          `${listed.length} of the ${counted(plan.linkCount, "link")}.`,
        "Mass is in the unit of the source weights.",
      );
  const figure = (name, value, text) => ({ name, value, text, style: "number" });
  const end = (role) => ({
    name: capital(role),
    value: (link) => link[role].id,
    text: (id) => fitted(id, 130),
  });
  const masses = [
    figure("Mass", (link) => link.mass, number),
    figure("Of source", (link) => link.mass / link.source.mass, percent),
  ];
  table(section, listed, [
    end("source"),
    end("target"),
    ...(plan.matching ? [] : masses),
    figure(
      capital(plan.valueName),
      (link) => link.cost,
      (cost) => costText(plan, cost),
    ),
  ]);
}

function convergencePanel({ errors, tempered }) {
  // The simplex, which may go first, ends without error. Only the steps after it are drawn.
  const steps = errors.slice(
    1 + errors.findLastIndex(([, error], k) => error < 1e-13 && k < errors.length - 1),
  );
  if (!tempered || steps.length < 3) return;
  const section = card(
    "convergence",
    "How the solver converged",
    "The marginal error is the share of the mass by which the plan's sums miss the weights. It rises when the solver tries a new λ.",
  );
  chart(section, (box, width) => {
    // An error of exactly 0 is drawn at the precision of a double.
    const decades = steps.map(([step, error]) => [step, Math.log10(Math.max(error, 1e-16))]);
    const [low, high] = d3.extent(decades, ([, decade]) => decade);
    const x = d3.scaleLinear().domain(d3.extent(decades, ([step]) => step));
    const y = d3.scaleLinear().domain([Math.floor(low), Math.floor(high) + 1]);
    const up = {
      label: "marginal error",
      counts: true,
      every: 36,
      format: (decade) => `1e${decade}`,
    };
    const svg = plot(box, width, 240, x, y, { label: "iteration", counts: true }, up);
    svg
      .append("path")
      .attr("class", "curve")
      .attr(
        "d",
        d3.line(
          ([step]) => x(step),
          ([, decade]) => y(decade),
        )(decades),
      );
  });
}
