/* The drawing tools. A tool gathers its points in the browser, from clicks or the Enter key, and sends them once. */
function mpezoneTools(map, { send, element, button }) {
  const SNAP_PX = 7;
  const TOOLS = {
    antenna: { label: "Antenna", steps: ["Click where the antenna stands."] },
    rectangle: { label: "Rectangle", steps: ["Click the middle of the building or roof. Its size comes next."] },
    building: { label: "Building", least: 3, steps: ["Click each corner of the building, then Finish."] },
    surface: { label: "Open roof", least: 3, steps: ["Click each corner of the roof or platform, then Finish."] },
    wall: { label: "Wall", least: 2, open: true, steps: ["Click each corner of the wall or parapet, then Finish."] },
    barrier: { label: "Barrier", least: 2, open: true, steps: ["Click each post, then Finish. To close it, click the first again."] },
    place: { label: "Door", steps: ["Click the door, hatch or other place to mark."] },
    plan: {
      label: "Align plan",
      steps: [
        "1 of 4: click a point on the plan whose true place you know.",
        "2 of 4: click where that point really is.",
        "3 of 4: click a second point on the plan, far from the first.",
        "4 of 4: click where the second point really is.",
      ],
    },
  };
  const KEYS = [
    ["N, P", "Select the next or the previous item"],
    ["Arrows", "Move it (further with Shift), or else the map"],
    ["L, R", "Turn an antenna by 5° (1° with Shift)"],
    ["C, A", "Go to a shape's next corner, or add one"],
    ["D, Delete", "Duplicate it, or delete it"],
    ["Enter", "Click at the cross. Twice finishes a shape."],
    ["Ctrl+Z, Ctrl+Y", "Undo, redo"],
    ["Escape", "Cancel, or select nothing"],
    ["Shift and drag", "Move all the antennas on one mount"],
  ];
  const container = map.getContainer();
  const box = element("div", "tools", container);
  L.DomEvent.disableClickPropagation(box);
  const bar = element("div", "bar", box);
  const hint = element("div", "hint drawing-hint", box);
  const words = element("span", "", hint);
  const finish = button(hint, "Finish", done);
  const back = button(hint, "Back", stepBack);
  button(hint, "Cancel", () => choose(null));
  const side = element("b", "", hint); // the length of the side being drawn
  const sketch = L.layerGroup().addTo(map);
  const buttons = {};
  let active = null;
  let points = [];
  let scene = null;

  function choose(name) {
    active = name;
    points = [];
    refresh();
    container.focus({ preventScroll: true });
  }

  function done() {
    send({ kind: active, points });
    choose(null);
  }

  function stepBack() {
    points.pop();
    refresh();
  }

  function refresh() {
    const tool = TOOLS[active];
    for (const [name, node] of Object.entries(buttons)) node.setAttribute("aria-pressed", name === active);
    container.classList.toggle("drawing", Boolean(tool));
    map.doubleClickZoom[tool ? "disable" : "enable"]();
    sketch.clearLayers();
    hint.hidden = !tool;
    side.textContent = "";
    if (!tool) return;
    words.textContent = tool.steps[Math.min(points.length, tool.steps.length - 1)];
    finish.hidden = !tool.least;
    finish.disabled = points.length < tool.least;
    back.hidden = !points.length;
    const style = { color: "#17556e", weight: 2, interactive: false };
    if (tool.least) (tool.open ? L.polyline : L.polygon)(points, { ...style, dashArray: "5 4" }).addTo(sketch);
    for (const point of points) L.circleMarker(point, { ...style, radius: 4, fillColor: "#fff", fillOpacity: 1 }).addTo(sketch);
  }

  /* A shape's corner goes onto a corner that is already there, so that a parapet follows its roof. */
  function addPoint(latlng) {
    const tool = TOOLS[active];
    const near = (point) => point && map.latLngToContainerPoint(point).distanceTo(map.latLngToContainerPoint(latlng)) < SNAP_PX;
    if (tool.least && near(points.at(-1))) return points.length >= tool.least ? done() : undefined;
    if (tool.least && points.length >= 3 && near(points[0])) return tool.open && points.push(points[0]), done();
    const corners = tool.least ? scene.items.filter((item) => item.points.length > 1).flatMap((item) => item.points) : [];
    points.push((active === "rectangle" ? [scene.origin] : corners).find(near) ?? [latlng.lat, latlng.lng]);
    return !tool.least && points.length === tool.steps.length ? done() : refresh();
  }

  function measure(latlng) {
    if (!TOOLS[active]?.least || !points.length) return;
    side.textContent = `${(map.distance(points.at(-1), latlng) / (scene.units === "ft" ? 0.3048 : 1)).toFixed(1)} ${scene.units}`;
  }

  for (const [name, tool] of Object.entries(TOOLS)) {
    buttons[name] = button(bar, tool.label, () => choose(name === active ? null : name));
  }
  const help = element("div", "keys", box);
  help.hidden = true;
  for (const [keys, meaning] of KEYS) element("b", "", help, keys), element("span", "", help, meaning);
  const helpButton = button(bar, "Keys", () => helpButton.setAttribute("aria-pressed", !(help.hidden = !help.hidden)));

  container.addEventListener("keydown", (event) => {
    if (!active) return;
    if (event.key === "Escape") choose(null);
    else if (event.key === "Backspace") stepBack();
    else return;
    event.stopImmediatePropagation();
  });
  map.on("mousemove", ({ latlng }) => measure(latlng));
  map.on("moveend", () => container.matches(".by-keys") && measure(map.getCenter()));
  refresh();

  return {
    box,
    addPoint,
    active: () => active,
    offer(next) {
      scene = next;
      buttons.plan.hidden = !scene.images.some((image) => image.matrix);
    },
  };
}
