
// A copy of a level's plan that can be dragged, pinched and tapped. The original stays as it is, for printing.
class Viewer {
  constructor(frame, onTap, onScale) {
    Object.assign(this, { frame, onTap, onScale, pointers: new Map() });
    new ResizeObserver(() => this.svg && (this.fitted ? this.fit(...this.fitted) : this.draw())).observe(frame);
  }

  show(plan) {
    if (this.svg) this.svg.remove();
    const svg = (this.svg = plan.cloneNode(true));
    svg.querySelector(".ruler").remove();
    for (const pattern of svg.querySelectorAll("pattern")) {
      svg.querySelector(`[fill="url(#${pattern.id})"]`).setAttribute("fill", `url(#live-${pattern.id})`);
      pattern.id = `live-${pattern.id}`;
    }
    this.overlay = this.add(svg, "g", { class: "overlay" });
    this.whole = plan.getAttribute("viewBox").split(" ").map(Number);
    this.pointers.clear();
    svg.addEventListener("pointerdown", (event) => this.press(event));
    svg.addEventListener("pointermove", (event) => this.move(event));
    svg.addEventListener("pointerup", (event) => this.release(event));
    svg.addEventListener("pointercancel", (event) => this.pointers.delete(event.pointerId));
    svg.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.zoom(event.deltaY < 0 ? 1.25 : 0.8, this.spotOf(event));
    });
    this.frame.prepend(svg);
    this.fit(...this.whole);
  }

  add(parent, tag, attributes) {
    const node = document.createElementNS(this.svg.namespaceURI, tag);
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    return parent.appendChild(node);
  }

  // The lower edge of the frame holds the buttons and the scale, so the view is fitted above them.
  // The margins across and down are in pixels.
  fit(left, top, width, height, across = 0, down = 0) {
    const buttons = 44;
    const room = [this.frame.clientWidth - 2 * across, this.frame.clientHeight - buttons - 2 * down];
    this.scale = Math.max(width / Math.max(room[0], 50), height / Math.max(room[1], 50), 0.3);
    this.centre = { x: left + width / 2, y: top + height / 2 + (buttons / 2) * this.scale };
    this.fitted = [left, top, width, height, across, down];
    this.draw();
  }

  zoom(factor, about = this.centre) {
    const scale = Math.min(Math.max(this.scale / factor, 0.3), this.whole[2] / 80);
    for (const axis of "xy") this.centre[axis] = about[axis] + ((this.centre[axis] - about[axis]) * scale) / this.scale;
    this.scale = scale;
    this.fitted = null;
    this.draw();
  }

  draw() {
    if (!this.frame.clientWidth) return;
    const width = this.frame.clientWidth * this.scale;
    const height = this.frame.clientHeight * this.scale;
    this.svg.setAttribute("viewBox", [this.centre.x - width / 2, this.centre.y - height / 2, width, height].join(" "));
    this.svg.style.setProperty("--k", this.scale);
    for (const pattern of this.svg.querySelectorAll("pattern")) {
      const turn = pattern.getAttribute("patternTransform").split(" ")[1];
      pattern.setAttribute("patternTransform", `scale(${this.scale}) ${turn}`);
    }
    this.thinNames();
    this.onScale(this.scale);
  }

  /* Names are placed for one scale. Further out they shrink a little, and then any that would cover another waits. */
  thinNames() {
    const placedFor = Number(this.svg.style.getPropertyValue("--phone"));
    this.svg.style.setProperty("--shrink", Math.min(Math.max(placedFor / this.scale, 0.75), 1));
    const names = [...this.svg.querySelectorAll(".name text")].map((name) => [name, name.getBoundingClientRect()]);
    const taken = [];
    for (const [name, a] of names) {
      const isFree = !taken.some((b) => a.left + 1 < b.right && b.left < a.right - 1 && a.top + 4 < b.bottom && b.top < a.bottom - 4);
      name.style.visibility = isFree ? "" : "hidden";
      if (isFree) taken.push(a);
    }
  }

  spotOf(event) {
    const box = this.svg.getBoundingClientRect();
    return {
      x: this.centre.x + (event.clientX - box.left - box.width / 2) * this.scale,
      y: this.centre.y + (event.clientY - box.top - box.height / 2) * this.scale,
    };
  }

  press(event) {
    this.svg.setPointerCapture(event.pointerId);
    this.pointers.set(event.pointerId, event);
    this.dragged = this.pointers.size > 1;
  }

  move(event) {
    const last = this.pointers.get(event.pointerId);
    const apart = (a, b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);
    if (!last || (!this.dragged && apart(last, event) < 10)) return; // a thumb wobbles as it taps
    const other = [...this.pointers.values()].find((each) => each !== last);
    this.dragged = true;
    this.pointers.set(event.pointerId, event);
    this.centre.x -= ((event.clientX - last.clientX) * this.scale) / this.pointers.size;
    this.centre.y -= ((event.clientY - last.clientY) * this.scale) / this.pointers.size;
    if (!other) return this.zoom(1);
    const middle = { clientX: (event.clientX + other.clientX) / 2, clientY: (event.clientY + other.clientY) / 2 };
    this.zoom(Math.max(apart(event, other), 1) / Math.max(apart(last, other), 1), this.spotOf(middle));
  }

  release(event) {
    if (this.pointers.delete(event.pointerId) && !this.dragged) this.onTap(this.spotOf(event));
  }

  // The last of some shapes that holds a spot.
  shapeAt(selector, spot) {
    const point = Object.assign(this.svg.createSVGPoint(), { x: spot.x, y: spot.y });
    return [...this.svg.querySelectorAll(selector)].reverse().find((shape) => shape.isPointInFill(point));
  }

  // The marker under a thumb, or else the spot itself.
  snapped(spot) {
    let [best, reach] = [spot, 14 * this.scale];
    for (const marker of this.svg.querySelectorAll(".marker")) {
      const [x, y] = marker.getAttribute("transform").match(/-?\d+/g).map(Number);
      const distance = Math.hypot(x - spot.x, y - spot.y);
      if (distance <= reach) [best, reach] = [{ x, y, name: marker.dataset.name }, distance];
    }
    return best;
  }

  clear() {
    this.overlay.replaceChildren();
  }

  line(d, parent = this.overlay) {
    this.add(parent, "path", { d, class: "halo" });
    this.add(parent, "path", { d });
  }

  // A group at a spot, drawn in pixels.
  tag(spot) {
    return this.add(this.add(this.overlay, "g", { class: "tag", transform: `translate(${spot.x} ${spot.y})` }), "g", {});
  }

  cross(spot) {
    this.line("M-16 0h11M5 0h11M0-16v11M0 5v11", this.tag(spot));
  }

  write(spot, text, x = 0, y = 0) {
    this.add(this.tag(spot), "text", { x, y: y + 6 }).textContent = text;
  }
}
