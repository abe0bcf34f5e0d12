// The pictures of a plan whose points have no coordinates.

/** A diagram has so many rows a side; or if that shows the whole plan, up to twice as many. */
const FLOW_ROWS = 20;
const FLOW_LINKS = 300;

/** The links to draw and their ends by side: all, or those of the longer side's heaviest points. */
function flowsThatFit(plan) {
  if (plan.sides.every((side) => side.size <= 2 * FLOW_ROWS)) {
    const links = plan.links.slice(0, FLOW_LINKS);
    return { links, ends: plan.sides.map((side) => side.points), remark: linksShown(plan, links) };
  }
  const longer = plan.targets.size > plan.sources.size ? "target" : "source";
  const ends = [new Set(), new Set()];
  const links = [];
  for (const point of new Set(plan.links.map((link) => link[longer]))) {
    for (const link of point.links.slice(0, 4)) {
      const own = [link.source, link.target];
      if (own.every((end, k) => ends[k].size < FLOW_ROWS || ends[k].has(end))) {
        own.forEach((end, k) => ends[k].add(end));
        links.push(link);
      }
    }
  }
  const which = plan.matching ? "" : `, from the ${longer}s with the heaviest`;
  const remark = `This is a sample of ${links.length} of the ${counted(plan.linkCount, plan.linkNoun)}${which}.`;
  return {
    links: d3.sort(links, (link) => -link.mass),
    ends: ends.map((points) => [...points]),
    remark,
  };
}

/** Orders the sides so that few links cross: as a walk meets the points, then by their partners. */
function untangled(ends, links) {
  const drawn = new Set(links);
  const own = (point) => point.links.filter((link) => drawn.has(link));
  const partner = (point, link) => (link.source === point ? link.target : link.source);
  const row = new Map();
  const visit = (point) => {
    if (row.has(point)) return;
    row.set(point, row.size);
    own(point).forEach((link) => visit(partner(point, link)));
  };
  ends.flat().forEach(visit);
  const pull = (point) =>
    d3.sum(own(point), (link) => link.mass * row.get(partner(point, link))) /
    d3.sum(own(point), (link) => link.mass);
  const sides = [...ends];
  for (let sweep = 0; sweep < 8; sweep++) {
    sides[sweep % 2] = d3.sort(sides[sweep % 2], pull);
    sides[sweep % 2].forEach((point, k) => row.set(point, k));
  }
  return sides;
}

function flowPanel(plan) {
  const { links, ends, remark } = flowsThatFit(plan);
  const sides = untangled(ends, links);
  const title = plan.matching ? "Who is paired with whom" : "Who sends to whom";
  const widths = plan.matching ? "" : "A wider line carries more mass.";
  const section = card(
    "picture",
    title,
    "Sources are on the left, and targets on the right.",
    widths,
    remark,
  );
  chart(section, (box, width) => {
    const height = Math.max(260, 21 * d3.max(sides, (points) => points.length));
    const svg = canvas(box, width, height);
    const room = sides.map(
      (points) =>
        14 +
        Math.min(
          0.28 * width,
          d3.max(points, (point) => textWidth(point.id)),
        ),
    );
    sides.forEach((points, side) =>
      points.forEach(
        (point, k) =>
          (point.at = [side ? width - room[1] : room[0], ((k + 0.5) * height) / points.length]),
      ),
    );
    const widest = links.at(-1)?.mass > 0.99 * links[0]?.mass ? 2.5 : 8;
    const lines = svg
      .append("g")
      .attr("class", "flows")
      .attr("stroke-opacity", links.length > 80 ? 0.3 : 0.5)
      .selectAll()
      .data(links)
      .join("path")
      .attr("class", "link")
      .attr("d", (link) => d3.linkHorizontal()({ source: link.source.at, target: link.target.at }))
      .attr("stroke-width", (link) => Math.max(0.7, (widest * link.mass) / links[0].mass))
      .call(withTips, (link) => describeLink(plan, link));
    const nodes = svg
      .selectAll()
      .data(sides.flat())
      .join("g")
      .attr("transform", (point) => `translate(${point.at})`);
    const isLeft = (point) => point.role === "source";
    nodes
      .append("circle")
      .attr("class", (point) => `point ${pointStyle(point)}`)
      .attr("r", 6);
    nodes
      .append("text")
      .attr("x", (point) => (isLeft(point) ? -11 : 11))
      .attr("dy", "0.35em")
      .attr("text-anchor", (point) => (isLeft(point) ? "end" : "start"))
      .text((point) => fitted(point.id, room[isLeft(point) ? 0 : 1] - 13));
    nodes.call(withTips, (point) => describePoint(plan, point));
    for (const marks of [nodes, lines]) {
      marks.on("pointerenter", (_, mark) =>
        lines.classed("lit", (link) => [link, link.source, link.target].includes(mark)),
      );
      marks.on("pointerleave", () => lines.classed("lit", false));
    }
  });
}

function matrixPanel(plan) {
  const sizes = plan.matching ? "" : "A larger dot is more mass.";
  const section = card(
    "matrix",
    "The plan as a matrix",
    "Both sides are in the order of their tables.",
    sizes,
    linksShown(plan, plan.links),
  );
  chart(section, (box, width) => {
    const height = clamp(d3.select("#picture svg").attr("height"), 320, 1.2 * width);
    const x = d3.scaleLinear().domain([-0.5, plan.targets.size - 0.5]);
    const y = d3.scaleLinear().domain([plan.sources.size - 0.5, -0.5]);
    const byId = ({ points, size, role }, pixels, every) => {
      const ids = new Map(points.map((point) => [point.x, point.id]));
      const named =
        size <= 2 * FLOW_ROWS
          ? { every, format: (position) => fitted(ids.get(position), pixels) }
          : {};
      return { label: `${role}s${named.format ? "" : ", by position"}`, counts: true, ...named };
    };
    const room = Math.max(
      (width - 140) / plan.targets.size,
      0.5 * Math.min(120, 20 + d3.max(plan.targets.points, (point) => textWidth(point.id))) + 30,
    );
    const svg = plot(
      box,
      width,
      height,
      x,
      y,
      byId(plan.targets, room - 8, room),
      byId(plan.sources, 90, 20),
    );
    const largest = clamp(
      0.55 * Math.min(x(1) - x(0), y(1) - y(0)),
      plan.links.length > 300 ? 2.5 : 4.5,
      14,
    );
    svg
      .selectAll()
      .data(plan.links)
      .join("circle")
      .attr("class", "dot source")
      .attr("fill-opacity", 0.75)
      .attr("cx", (link) => x(link.target.x))
      .attr("cy", (link) => y(link.source.x))
      .attr("r", (link) => Math.max(1, largest * Math.sqrt(link.mass / plan.links[0].mass)))
      .call(withTips, (link) => describeLink(plan, link));
  });
}
