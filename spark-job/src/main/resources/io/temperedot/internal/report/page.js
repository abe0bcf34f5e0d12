// What every part of the page uses. The user's texts enter it only as text, never as markup.

const readJson = (id) => JSON.parse(document.getElementById(id).textContent);
const clamp = (value, least, most) => Math.max(least, Math.min(most, value));
const capital = (text) => text[0].toUpperCase() + text.slice(1);
const whole = d3.format(",");
const counted = (count, noun) => `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;
const percent = (share) => `${number(100 * share, 3)}%`;

function number(value, digits = 4) {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e12)) return d3.format(`.${digits - 1}~e`)(value);
  return d3.format(size >= 10 ** digits ? ",.0f" : `,.${digits}~r`)(value);
}

/** Rows from columns, each of which is big-endian doubles in base 64. */
function decodeRows(columns) {
  const rows = [];
  for (const [name, encoded] of Object.entries(columns)) {
    const view = new DataView(Uint8Array.from(atob(encoded), (byte) => byte.charCodeAt(0)).buffer);
    for (let k = 0; k < view.byteLength / 8; k++) (rows[k] ??= {})[name] = view.getFloat64(8 * k);
  }
  return rows;
}

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = `12px ${getComputedStyle(document.body).fontFamily}`;
const textWidth = (text) => ruler.measureText(text).width;

/** Leaves out the middle of a text until it is so many pixels wide. */
function fitted(text, pixels) {
  const letters = [...text];
  let shown = text;
  for (let kept = Math.min(letters.length - 1, 80); kept > 1 && textWidth(shown) > pixels; kept--) {
    shown = `${letters.slice(0, (kept + 1) >> 1).join("")}…${letters.slice(-(kept >> 1)).join("")}`;
  }
  return shown;
}

const tip = d3.select("#tip");
const hideTip = () => tip.attr("hidden", "");

/** Shows the lines that are not empty beside the pointer, the first as their title. */
function showTip(event, lines) {
  const shown = lines.filter((line, k) => k === 0 || line);
  tip.attr("hidden", null).selectAll("div").data(shown).join("div").text(String);
  const { width, height } = tip.node().getBoundingClientRect();
  const below = event.clientY + 16 + height < innerHeight;
  const left = clamp(event.clientX + 14, 4, document.documentElement.clientWidth - width - 4);
  tip.style("left", `${left}px`).style("top", `${event.clientY + (below ? 16 : -height - 10)}px`);
}

const withTips = (marks, describe) =>
  marks
    .on("pointermove.tip pointerdown.tip", (event, mark) => showTip(event, describe(mark)))
    .on("pointerleave.tip", (event) => event.pointerType === "touch" || hideTip());

/** A titled part of the page. Its sentences are those that are not empty. */
function card(id, title, ...sentences) {
  const section = d3.select("main").append("section").attr("id", id);
  section.append("h2").text(title);
  section.append("p").text(sentences.filter(Boolean).join(" "));
  return section;
}

const drawings = [];

/** Draws into a box once the page is laid out, and again when its width changes. */
function chart(section, draw) {
  const box = section.append("div").attr("class", "chart");
  const redraw = () => draw(box.text(""), Math.max(240, box.node().clientWidth));
  drawings.push(redraw);
  return redraw;
}

/** A row of buttons, of which one is pressed. */
function choice(parent, labels, choose) {
  const buttons = parent
    .append("span")
    .attr("class", "choice")
    .selectAll()
    .data(labels)
    .join("button");
  const press = (chosen) => buttons.attr("aria-pressed", (label) => label === chosen);
  buttons.text(String).on("click", (_, label) => {
    press(label);
    choose(labels.indexOf(label));
  });
  press(labels[0]);
}

/** Adds a swatch and its meaning to an entry of a legend. */
function key(entry, style, label) {
  entry.append("span").attr("class", `key ${style}`);
  entry.append("span").text(label);
  return entry;
}
