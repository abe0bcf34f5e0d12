// A plan as objects, and the words for its points and links.

function decodePlan(data) {
  const side = (role) => {
    const { columns, ids, ...totals } = data[`${role}s`];
    const points = decodeRows(columns).map((row, k) => ({ ...row, role, id: ids[k], links: [] }));
    return { ...totals, role, points };
  };
  const [sources, targets] = [side("source"), side("target")];
  const links = decodeRows(data.links.columns);
  for (const link of links) {
    link.source = sources.points[link.source];
    link.target = targets.points[link.target];
    link.source.links.push(link);
    link.target.links.push(link);
  }
  const sides = [sources, targets];
  return {
    ...data,
    sources,
    targets,
    sides,
    points: sides.flatMap(({ points }) => points),
    links,
    linkCount: data.links.size,
    linksRead: data.links.seen,
    linkNoun: data.matching ? "pair" : "link",
    costs: decodeRows(data.costs),
    // The side with fewer points is likelier to be the one with room to add.
    priced: d3.sort(
      sides.filter(({ points }) => points.some((point) => point.saving >= 0)),
      (priced) => priced.size,
    ),
  };
}

const costText = (plan, cost) => number(cost) + plan.unit;
const pointStyle = (point) =>
  point.unmatched > 0 ? "short" : point.mass > 0 ? point.role : "idle";

function describeLink(plan, { source, target, mass, cost }) {
  return [
    `${source.id} → ${target.id}`,
    !plan.matching &&
      `Mass ${number(mass)}, ${percent(mass / source.mass)} of what the source sends`,
    `${capital(plan.valueName)} ${costText(plan, cost)}`,
  ];
}

function describePoint(plan, point) {
  const sends = point.role === "source";
  const partners = point.links
    .slice(0, 4)
    .map((link) => fitted(link[sends ? "target" : "source"].id, 140));
  const all =
    d3.sum(point.links, (link) => link.mass) > 0.9999 * point.mass && point.links.length <= 4;
  const amount = plan.matching
    ? `with ${counted(point.mass, "partner")}`
    : `that ${sends ? "sends" : "receives"} ${number(point.mass)}`;
  return [
    point.id,
    `A ${point.role} ${amount}${Number.isFinite(point.most) ? `, of at most ${number(point.most)}` : ""}`,
    point.unmatched > 0 && `Unmatched: ${number(point.unmatched)}`,
    point.moved > 0 && `On new pairs: ${number(point.moved)}`,
    partners.length > 0 &&
      `${sends ? "To" : "From"} ${partners.join(", ")}${all ? "" : " and others"}`,
    point.saving > 0 &&
      `One more unit here: ${plan.valueName === "cost" ? "saves" : "gains"} up to ${costText(plan, point.saving)}`,
  ];
}

/** Says which links these first ones are, unless they are all. */
function linksShown(plan, shown) {
  if (shown.length === plan.linkCount) return "";
  const alike = shown.at(-1).mass > 0.9999 * shown[0].mass;
  const which = alike
    ? `A sample of ${whole(shown.length)}`
    : `The heaviest ${whole(shown.length)}`;
  const read =
    plan.linksRead < plan.linkCount ? `, chosen from a sample of ${whole(plan.linksRead)}` : "";
  return `${which} of the ${counted(plan.linkCount, plan.linkNoun)} ${alike ? "is" : "are"} shown${read}.`;
}

function pointsShown(plan) {
  const samples = plan.sides
    .filter(({ points, size }) => points.length < size)
    .map(({ points, size, role }) => `${whole(points.length)} of the ${counted(size, role)}`);
  return samples.length === 0 ? "" : `The dots are a sample: ${samples.join(" and ")}.`;
}
