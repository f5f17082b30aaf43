
// The four tabs. Users' text reaches the page only as text nodes.
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const sections = document.querySelectorAll(".level");
const [unitName, unitMetres] = data.unit;
const perUnit = data.unitsPerMetre * unitMetres; // the drawing's units in a metre or a foot
const viewer = new Viewer(byId("map"), tap, showScale);
const about = byId("about").cloneNode(true);
about.removeAttribute("id");
const lead = document.querySelector(".lead").cloneNode(true);
const readAnyHeight = unpackReadings(data, data.levels[data.levels.length - 1]);
const state = { tab: "spot", section: null, read: null, work: null, taps: [] };

function element(tag, className, ...children) {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children);
  return node;
}

const bold = (text) => element("b", "", text);
const paragraph = (...children) => element("p", "", ...children);
const copyOf = (selector) => state.section.querySelector(selector).cloneNode(true);

function say(...nodes) {
  byId("panel").replaceChildren(...nodes);
  byId("panel").scrollTop = 0;
}

function showScale(scale) {
  const most = (120 * scale) / perUnit;
  const decade = 10 ** Math.floor(Math.log10(most));
  const length = [5, 2, 1].map((step) => step * decade).find((each) => each <= most) || decade;
  byId("scale").style.width = `${(length * perUnit) / scale}px`;
  byId("scale").textContent = `${Number(length.toPrecision(1))} ${unitName} · north is up`;
}

function showLevel() {
  const index = byId("level").selectedIndex;
  state.section = sections[index];
  state.read = unpackReadings(data, data.levels[index]);
  state.work = unpackPatches(data, data.levels[index]);
  const finding = state.section.querySelector(".finding");
  byId("finding").className = finding.className;
  byId("finding").textContent = finding.textContent;
  viewer.show(state.section.querySelector(".plan"));
  showTab(state.tab);
}

function showTab(tab) {
  state.tab = byId("app").dataset.tab = tab;
  state.taps = [];
  for (const button of document.querySelectorAll("nav button")) button.setAttribute("aria-pressed", button.value === tab);
  viewer.clear();
  if (tab === "spot") say(paragraph(bold("Tap a spot to check it.")), copyOf(".where"), copyOf(".legend"), lead);
  else if (tab === "measure") showMeasure();
  else if (tab === "distances") showDistances();
  else say(about);
}

function tap(spot) {
  if (state.tab === "distances") return chooseAntenna(viewer.snapped(spot));
  const measuring = state.tab === "measure";
  state.taps = [...(measuring && state.taps.length === 1 ? state.taps : []), measuring ? viewer.snapped(spot) : spot];
  viewer.clear();
  if (measuring) showMeasure();
  else showReading(spot);
  for (const each of state.taps) viewer.cross(each);
}

function showReading(spot) {
  const position = [spot.x / data.unitsPerMetre, -spot.y / data.unitsPerMetre];
  const reading = state.read(...position);
  const offFloor = viewer.svg.querySelector(".floor") && (reading.beyond || !viewer.shapeAt(".floor", spot));
  if (offFloor || viewer.shapeAt(".solid", spot)) {
    const other = viewer.shapeAt(".neighbour", spot);
    const advice = other ? `It is on ${other.dataset.name}: pick that level below.` : "Pick another level below.";
    return say(paragraph(bold("That spot is not on this level.")), paragraph(advice), copyOf(".legend"));
  }
  const [label, meaning] = data.meanings[reading.category];
  const figures = ["public", "occupational"].map((limit, tier) => {
    const percent = reading.percents[tier];
    const figure = isFinite(percent) ? ["up to ", bold(`${percent}%`)] : [bold("Off the scale")];
    const strength = reading.strengths[tier];
    const lines = [`of the ${limit} limit`, ...(strength ? [strength] : [])].map((line) => element("span", "", line));
    return element("span", "", ...figure, ...lines);
  });
  const sources = reading.sources.flatMap(({ names: [operator, antenna], share }, rank) => [
    rank ? ", " : "Share: ",
    bold(operator),
    ` ${antenna} ${Math.round(100 * share)}%`,
  ]);
  const worseAloft = reading.category < 3 && readAnyHeight(...position).category > reading.category;
  const advice = worseAloft ? `${meaning} Before you climb, see “${data.anyHeight}”.` : meaning;
  say(
    element("p", `verdict c${reading.category}`, bold(label), advice),
    element("p", "figures", ...figures),
    ...workAdvice(state.work(...position)),
    ...(sources.length ? [element("p", "sources", ...sources)] : []),
  );
}

// Trained workers come first, then whom to call, then anyone else.
function workAdvice(plans) {
  if (!plans || !plans.some((plan) => plan.downs.length)) return [];
  const [untrained, trained] = ["Anyone without RF training", "A worker trained in RF"].map((who, tier) => {
    const { downs, seconds } = plans[tier];
    if (!downs.length) return element("p", "work", bold(who), " may work here at full power.");
    const stay = seconds
      ? ["Or, at full power, ", bold(`stay at most ${timeText(seconds)}`), ` in any ${data.periods[tier]}, and spend the rest well away.`]
      : ["At full power, ", bold("do not enter"), "."];
    const list = element("ul", "", ...downs.sort((a, b) => b.decibels - a.decibels || 0).map(powerDown));
    return element("div", "work", bold(who), ` within ${data.step} of here needs:`, list, ...stay);
  });
  const operators = [...new Set(plans.flatMap((plan) => plan.downs.map((down) => down.operator)))];
  return plans[1].downs.length ? [trained, whomToCall(operators), untrained] : [trained, untrained, whomToCall(operators)];
}

function powerDown({ operator, antenna, decibels }) {
  const order = isFinite(decibels) ? `${antenna} turned down ${decibels} dB` : `${antenna} switched off`;
  return element("li", "", bold(order), ` (${operator})`);
}

function whomToCall(operators) {
  if (!data.contact) return element("p", "work", bold("Call"), ` the site's owner, for ${operators.join(", ")}.`);
  const contact = data.telephone ? Object.assign(element("a", "", data.contact), { href: `tel:${data.telephone}` }) : data.contact;
  return element("p", "work", bold("Call "), contact);
}

function timeText(seconds) {
  const parts = [[Math.floor(seconds / 60), "min"], [seconds % 60, "s"]];
  return parts.filter(([count]) => count).map((part) => part.join(" ")).join(" ");
}

function showMeasure() {
  const [from, to] = state.taps;
  if (!to) {
    const prompt = from ? `From ${from.name || "there"}. Tap the other end.` : "Tap one end, then the other.";
    return say(paragraph(bold(prompt)), paragraph("A tap on an antenna or a door measures from its centre."));
  }
  const tenths = Math.ceil((10 * Math.hypot(to.x - from.x, to.y - from.y)) / perUnit - 1e-9);
  const length = `${(Math.max(tenths, 0) / 10).toFixed(1)} ${unitName}`;
  viewer.line(`M${from.x} ${from.y}L${to.x} ${to.y}`);
  viewer.write({ x: (from.x + to.x) / 2, y: (from.y + to.y) / 2 }, length, 0, -16);
  const ends = `From ${from.name || "the first tap"} to ${to.name || "the second tap"}, level and rounded up.`;
  say(element("b", "length", length), paragraph(ends), paragraph("Tap again to start afresh."));
}

function showDistances() {
  const distances = copyOf(".distances");
  const [first, ...others] = distances.querySelectorAll("table");
  for (const table of others) {
    first.tBodies[0].append(...table.tBodies[0].rows);
    table.remove();
  }
  for (const row of distances.querySelectorAll("tbody tr")) {
    row.tabIndex = 0;
    row.addEventListener("click", () => drawDistances(row));
    row.addEventListener("keydown", (event) => event.key === "Enter" && drawDistances(row));
  }
  if (first) distances.querySelector("h3").append(element("small", "", ". Tap a row to see them on the plan."));
  say(distances);
}

// Of antennas at one spot, each tap chooses the next.
function chooseAntenna(spot) {
  const rows = [...byId("panel").querySelectorAll("tbody tr")].filter((row) => {
    const [x, y] = JSON.parse(row.dataset.shape).at;
    return x === spot.x && y === spot.y;
  });
  if (!rows.length) return;
  const row = rows[(rows.findIndex((each) => each.classList.contains("chosen")) + 1) % rows.length];
  drawDistances(row);
  row.scrollIntoView({ block: "center" });
}

// The public distances, as a rectangle or a circle round the antenna.
function drawDistances(row) {
  for (const each of row.parentNode.rows) each.classList.toggle("chosen", each === row);
  const { at, azimuth, distances } = JSON.parse(row.dataset.shape);
  const texts = distances[2];
  const [front, side = front, back = front] = texts.map((text) => text * perUnit);
  const [east, south] = [Math.sin((azimuth * Math.PI) / 180), -Math.cos((azimuth * Math.PI) / 180)];
  const spot = (ahead, right) => ({ x: at[0] + ahead * east - right * south, y: at[1] + ahead * south + right * east });
  const path = (...spots) => `M${spots.map(({ x, y }) => `${x} ${y}`).join("L")}`;
  const corners = [spot(front, side), spot(front, -side), spot(-back, -side), spot(-back, side)];
  viewer.clear();
  if (azimuth === null) viewer.line(`${path(spot(front, 0))}a${front} ${front} 0 1 0 .01 0z`);
  else viewer.line(`${path(...corners)}z`);
  texts.forEach((text, index) => {
    const [ahead, right] = [[1, 0], [0, 1], [-1, 0]][index];
    const end = spot(ahead * (ahead > 0 ? front : back), right * side);
    const words = azimuth === null ? "all round" : ["front", "side", "back"][index];
    viewer.line(path(spot(0, 0), end));
    const away = [62 * (ahead * east - right * south), 20 * (ahead * south + right * east)];
    viewer.write(end, `${text} ${unitName} ${words}`, ...away);
  });
  const [xs, ys] = ["x", "y"].map((axis) => corners.map((corner) => corner[axis]));
  const [left, top] = [Math.min(...xs), Math.min(...ys)];
  const [width, height] = [Math.max(...xs) - left, Math.max(...ys) - top];
  viewer.fit(left, top, width, height, 124, 32);
}

document.documentElement.classList.add("live");
byId("level").addEventListener("change", showLevel);
for (const button of document.querySelectorAll("nav button")) button.addEventListener("click", () => showTab(button.value));
for (const link of document.querySelectorAll("#top a")) {
  link.addEventListener("click", (event) => {
    event.preventDefault();
    showTab("about");
  });
}
const lastTap = () => (state.taps.length ? state.taps[state.taps.length - 1] : undefined);
byId("in").addEventListener("click", () => viewer.zoom(2, lastTap()));
byId("out").addEventListener("click", () => viewer.zoom(0.5, lastTap()));
byId("fit").addEventListener("click", () => viewer.fit(...viewer.whole));
showLevel();
