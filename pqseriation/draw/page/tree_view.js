// The tree, drawn sideways with a row for each leaf or folded node. Only what is in sight has
// elements, so a tree of many thousand rows scrolls like a small one.

const ROW = 26; // these are in pixels
const MARGIN = 12;
const NODE = 22;
const LETTER_WIDTH = 8;
const MIN_ROW_WIDTH = 150;
const MIN_LEVEL_WIDTH = 30;
const MAX_LEVEL_WIDTH = 90;
const TOOLTIPS = {
  P: "Its children can be dragged",
  Q: "Click to reverse",
  O: "The circle starts at the top, and closes after the last leaf",
};

const $ = (id) => document.getElementById(id);
const clamp = (x, low, high) => Math.max(low, Math.min(high, x));
const counted = (n, one, many) => `${n.toLocaleString("en")} ${n === 1 ? one : many}`;

function setPixels(element, sizes) {
  for (const [name, pixels] of Object.entries(sizes)) element.style[name] = `${pixels}px`;
}

function create(parent, tag, className = "", text = "") {
  return parent.appendChild(
    Object.assign(document.createElement(tag), { className, textContent: text }),
  );
}

class TreeView {
  constructor(orders) {
    this.orders = orders;
    this.box = $("tree");
    this.elements = new Map();
    this.selected = null;
    const letters = ({ label, detail }) => label.length + (detail ? detail.length + 2 : 0);
    const longest = orders.leaves.reduce((most, leaf) => Math.max(most, letters(leaf)), 0);
    this.labelRoom = LETTER_WIDTH * longest;
    this.box.addEventListener("scroll", () => {
      this.box.classList.remove("moving");
      this.paint();
    });
    new ResizeObserver(() => this.update()).observe(this.box);
  }

  // Put another tree in the place of this one.
  show(orders) {
    this.orders = orders;
    this.selected = null;
    this.elements.clear();
    $("nodes").replaceChildren();
  }

  // Unfold the largest nodes first, as long as the rows stay within `room`.
  foldTo(room) {
    let rows = 1;
    for (const node of [...this.orders.inner].sort((a, b) => b.size - a.size)) {
      const more = node.children.length - 1;
      node.isFolded = Boolean(node.parent && (node.parent.isFolded || rows + more > room));
      if (!node.isFolded) rows += more;
    }
  }

  unfoldTo(node) {
    for (let above = node.parent; above; above = above.parent) above.isFolded = false;
  }

  // Give each node on show its depth and its rows, and then draw.
  update() {
    this.shown = [];
    this.rows = [];
    let deepest = 0;
    for (const pending = this.orders.root ? [this.orders.root] : []; pending.length;) {
      const node = pending.pop();
      node.depth = node.parent ? node.parent.depth + 1 : 0;
      node.row = this.rows.length;
      node.isRow = node.kind === "leaf" || node.isFolded;
      deepest = Math.max(deepest, node.depth);
      this.shown.push(node);
      if (node.isRow) this.rows.push(node);
      else for (let i = node.children.length; i--;) pending.push(node.children[i]);
    }
    const room = 0.5 * this.box.clientWidth;
    const spare = this.box.clientWidth - this.labelRoom - 5 * MARGIN;
    const evenShare = Math.min(room, spare) / deepest;
    const level = Math.floor(clamp(evenShare, MIN_LEVEL_WIDTH, MAX_LEVEL_WIDTH));
    const labelDepth = Math.min(deepest, Math.round(room / level)); // deeper rows stand out
    this.shown.reverse(); // children now come before their parents
    for (const node of this.shown) {
      const last = node.children.at(-1);
      node.rowCount = node.isRow ? 1 : last.row + last.rowCount - node.row;
      node.x = 2 * MARGIN + NODE / 2 + level * Math.max(node.depth, node.isRow ? labelDepth : 0);
    }
    const width = 2 * MARGIN + level * deepest + Math.max(MIN_ROW_WIDTH, this.labelRoom);
    setPixels($("nodes"), { width, height: 2 * MARGIN + ROW * this.rows.length });
    this.paint();
  }

  paint() {
    const { scrollTop, scrollLeft, clientHeight, clientWidth } = this.box;
    const [top, bottom] = [scrollTop + MARGIN + ROW / 2, scrollTop + clientHeight - ROW];
    const old = this.elements;
    this.elements = new Map();
    const element = (key, make) => {
      this.elements.set(key, old.get(key) ?? make());
      old.delete(key);
      return this.elements.get(key);
    };
    const line = (key, isChosen, sizes) => {
      const drawn = element(key, () => create($("nodes"), "div", "line"));
      drawn.classList.toggle("chosen", isChosen);
      setPixels(drawn, sizes);
    };
    const chosen = this.selected;
    for (const node of this.shown) {
      const middle = MARGIN + ROW * (node.row + 0.5);
      const [first, last] = node.isRow
        ? [middle, middle]
        : [node.children[0].y, node.children.at(-1).y];
      // The mark of a tall node stays in sight.
      node.y = Math.round(clamp(clamp((first + last) / 2, top, bottom), first, last));
      const left = node.parent?.x ?? node.x;
      const isInSight =
        last > top - 4 * ROW &&
        first < bottom + 4 * ROW &&
        left < scrollLeft + clientWidth + NODE &&
        (node.isRow || node.x > scrollLeft - NODE);
      if (!isInSight && node !== chosen) continue;

      const isChosen =
        Boolean(chosen) &&
        node.size <= chosen.size &&
        node.start >= chosen.start &&
        node.start < chosen.start + chosen.size;
      const x = node.x - NODE / 2;
      if (node.parent) {
        line(`stem ${node.id}`, isChosen, { left, top: node.y - 1, width: x - left, height: 2 });
      }
      if (node.kind !== "Q" && !node.isRow) {
        const sizes = { left: node.x - 1, top: first - 1, width: 2, height: last - first + 2 };
        line(`spine ${node.id}`, isChosen, sizes);
      }
      const drawn = element(`${node.isRow} ${node.id}`, () => this.createNode(node));
      const [from, to] = node.kind === "Q" ? [first, last] : [node.y, node.y];
      setPixels(drawn, { left: x, top: from - NODE / 2, height: to - from + NODE });
      drawn.setAttribute("aria-selected", node === chosen);
      drawn.setAttribute("aria-label", this.describe(node));
      if (node.isRow) {
        drawn.lastChild.textContent = this.describe(node).replaceAll("\n", " ");
        const maxWidth = Math.max(MIN_ROW_WIDTH, clientWidth - x - MARGIN);
        if (node.isFolded) setPixels(drawn, { maxWidth });
      } else {
        for (const part of drawn.children) setPixels(part, { top: node.y - from });
      }
    }
    for (const gone of old.values()) gone.remove();
    this.box.setAttribute("aria-activedescendant", chosen ? `node-${chosen.id}` : "");
  }

  createNode(node) {
    const drawn = create($("nodes"), "div", `node ${node.kind} ${node.isRow ? "row" : "open"}`);
    Object.assign(drawn, { id: `node-${node.id}`, node });
    drawn.setAttribute("role", "treeitem");
    drawn.setAttribute("aria-level", node.depth + 1);
    drawn.classList.toggle("movable", node.parent?.kind === "P");
    drawn.classList.toggle("marked", Boolean(node.isMarked));
    drawn.classList.toggle("member", Boolean(node.isMember));
    drawn.classList.toggle("folded", Boolean(node.isFolded));
    if (node.state) drawn.dataset.state = node.state;
    if (node.detail) drawn.dataset.detail = node.detail;
    if (node.kind !== "leaf") drawn.setAttribute("aria-expanded", !node.isFolded);
    if (node.isRow) {
      create(drawn, "span", "grip");
      create(drawn, "span", "text");
      drawn.title = node.isFolded ? "Click to unfold" : node.label;
    } else {
      create(drawn, "span", "text", node.kind === "O" ? "↻" : node.kind);
      create(drawn, "span", "toggle", "−").title = "Fold";
      drawn.title = TOOLTIPS[node.kind];
      setPixels(drawn, { width: NODE });
    }
    return drawn;
  }

  describe(node) {
    if (node.kind === "leaf") return node.label;
    const size = counted(node.size, "leaf", "leaves");
    if (node.kind === "O" && !node.isFolded) return `circle of ${size}`;
    if (!node.isFolded) return `${node.kind}-node of ${size}`;
    const names = this.orders.order.slice(node.start, node.start + Math.min(node.size, 3));
    const shown = names.map(({ label }) => (label.length > 12 ? `${label.slice(0, 11)}…` : label));
    return `▸ ${size}: ${shown.join(", ")}${node.size > 3 ? " and more" : ""}`;
  }

  // Scroll as little as brings a part of the node into sight, or else centre it.
  scrollTo(node, isCentred = false) {
    const { box } = this;
    const top = MARGIN + ROW * node.row;
    const bottom = top + ROW * node.rowCount;
    box.scrollTop = isCentred
      ? (top + bottom - box.clientHeight) / 2
      : clamp(box.scrollTop, top + 2 * ROW - box.clientHeight, bottom - 2 * ROW);
    box.scrollLeft = clamp(
      box.scrollLeft,
      node.x + MIN_ROW_WIDTH - box.clientWidth,
      node.x - 2 * NODE,
    );
    this.paint();
  }

  rowAt(clientY) {
    return (clientY - $("nodes").getBoundingClientRect().top - MARGIN) / ROW;
  }

  // The index among its siblings that brings a node's first row nearest to `row`.
  indexAt(node, row) {
    let [index, start] = [0, node.parent.row];
    for (const sibling of node.parent.children) {
      if (sibling === node) continue;
      if (row < start + sibling.rowCount / 2) break;
      start += sibling.rowCount;
      index++;
    }
    return index;
  }
}
