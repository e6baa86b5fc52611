// Read the data, and tie the buttons, the keys and the pointer to the tree and its views.

const data = JSON.parse($("data").textContent);
const original = new Orders(data.labels.length, data.spans);
for (const leaf of original.leaves) {
  leaf.label = data.shown[leaf.number] ?? data.labels[leaf.number];
  leaf.detail = data.places && [...new Set(data.places[leaf.number])].join("–");
}
let orders = original; // or a ring that starts at another leaf
const view = new TreeView(orders);
const isRing = orders.root?.kind === "O";
const earlyLeaf = isRing ? null : orders.leaves[data.first]; // it is kept in the first half
let heat = null;
let fitCells = null;
let drag = null;

function setStatus(text) {
  $("status").textContent = text;
}

function indexOf(node) {
  return node.parent?.children.indexOf(node);
}

function statusText(node) {
  if (!node) return orders.count > 1n ? "Click a box, or drag a circle's child." : "";
  if (node.kind === "O") return `${TOOLTIPS.O}.`;
  const first = (node.start + 1).toLocaleString("en");
  const last = (node.start + node.size).toLocaleString("en");
  return node.kind === "leaf"
    ? `${node.label}, in place ${first}`
    : `${node.kind}-node, places ${first} to ${last}`;
}

function select(node) {
  view.selected = node;
  view.update();
  heat?.select(node);
  $("up").disabled = !node || !orders.canMove(node, indexOf(node) - 1);
  $("down").disabled = !node || !orders.canMove(node, indexOf(node) + 1);
  $("fold").disabled = !node || node.kind === "leaf";
  $("reverse").disabled = $("fold").disabled || node.kind === "O";
  $("turn").disabled = node?.kind !== "leaf" || node.start === 0;
  $("fold").textContent = node?.isFolded ? "Unfold" : "Fold";
  setStatus(statusText(node));
}

function reveal(node, isCentred = false) {
  if (!node) return;
  view.unfoldTo(node);
  select(node);
  view.scrollTo(node, isCentred);
}

function showOrder() {
  const isMirrored = !drag?.hasBegun && keepDirection();
  $("rank").value = orders.rank();
  $("rank").removeAttribute("aria-invalid");
  view.box.classList.add("moving");
  select(view.selected);
  if (isMirrored) setStatus(`The whole order is reversed, so that ${earlyLeaf.label} stays early.`);
  heat?.update();
  showFit();
  if (hasOpened) writeAddress();
}

function showFit() {
  if (!fitCells) return;
  const doesFit = fits(orders.numbers(), fitCells);
  $("verdict").hidden = false;
  $("back").hidden = doesFit;
  $("fit").className = doesFit ? "yes" : "no";
  $("fit").textContent =
    `This order ${doesFit ? "fits" : "does not fit"} within the slack ${data.fit.slack}.`;
}

// The address's fragment keeps the order, and the leaf at which a ring starts.

let hasOpened = false;

function writeAddress() {
  const start = isRing ? `&start=${orders.order[0].number}` : "";
  try {
    history.replaceState(null, "", `#order=${$("rank").value}${start}`);
  } catch {
    // A notebook's frame has no address of its own.
  }
}

function readAddress() {
  const [, rank, start] = /^#order=(\d+)(?:&start=(\d+))?$/.exec(location.hash) ?? [];
  if (!rank || BigInt(rank) >= orders.count) return;
  orders.goTo(BigInt(rank));
  if (isRing && original.leaves[start]) startAt(Number(start));
}

addEventListener("hashchange", () => {
  readAddress();
  showOrder();
});

// Changing the order

// Show the order that a button has chosen, and keep the selected node in sight.
function showChosenOrder() {
  keepDirection();
  showOrder();
  if (view.selected) view.scrollTo(view.selected);
}

function goTo(rank) {
  orders.goTo(rank);
  showOrder();
  if (view.selected) view.scrollTo(view.selected);
}

// Reverse the order if the early leaf is in its late half, and return whether it was.
function keepDirection() {
  const isLate = Boolean(earlyLeaf) && 2 * earlyLeaf.start >= orders.leaves.length;
  if (isLate) orders.mirror();
  return isLate;
}

function stepOrder(step) {
  if (earlyLeaf && orders.count > 1n) orders.stepUpToReversal(step);
  else orders.goTo((orders.rank() + step + orders.count) % orders.count);
  showChosenOrder();
}

// Turn a ring so that the leaf with this number is on top.
function startAt(number) {
  original.arrange(orders.numbers());
  orders = number ? new RotatedRing(original, original.leaves[number]) : original;
  view.show(orders);
  view.foldTo(data.fold ?? Infinity);
  for (const leaf of orders.leaves) if (leaf.isMarked) view.unfoldTo(leaf);
  view.update();
  if (heat) Object.assign(heat, { orders, selected: null });
  matches = [];
}

function startAtSelected() {
  if ($("turn").disabled || !isRing) return;
  startAt(view.selected.number);
  showOrder();
  reveal(orders.order[0]);
}

function refuseMove(node) {
  if (node.parent?.kind !== "Q") return;
  setStatus("A box keeps its children in line: click it to reverse them.");
}

function moveSelected(step) {
  const node = view.selected;
  if (!orders.canMove(node, indexOf(node) + step)) return refuseMove(node);
  orders.move(node, indexOf(node) + step);
  showOrder();
  view.scrollTo(node);
}

function reverseSelected() {
  orders.reverse(view.selected);
  showOrder();
}

function toggleFold(node) {
  if (node.kind === "leaf") return;
  node.isFolded = !node.isFolded;
  reveal(node);
}

function foldAll(room) {
  view.foldTo(room);
  let shown = view.selected;
  for (let above = shown?.parent; above; above = above.parent) if (above.isFolded) shown = above;
  select(shown);
  if (shown) view.scrollTo(shown);
}

$("rank").addEventListener("change", () => {
  const digits = $("rank").value.replace(/[\s,_]/g, "");
  if (/^\d+$/.test(digits) && BigInt(digits) < orders.count) return goTo(BigInt(digits));
  $("rank").setAttribute("aria-invalid", true);
  const limit = earlyLeaf ? orders.count : data.count;
  setStatus(`Orders are numbered from 0, so type a whole number below ${limit}.`);
});

// Copying and saving the order, as the line that the command's `orders` prints

function csvCell(label) {
  const isFormula = /^'*[=+\-@\t\r]/.test(label) && !/^-\d+(\.\d+)?(e[-+]?\d+)?$/i.test(label);
  const text = isFormula ? `'${label}` : label; // or a spreadsheet would run it
  return /^$|[,;"\t\r\n]|^[ #%`]| $/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function csvLine() {
  return `${orders.order.map((leaf) => csvCell(data.labels[leaf.number])).join(",")}\n`;
}

async function copy() {
  let isCopied = true;
  try {
    await navigator.clipboard.writeText(csvLine());
  } catch {
    // A notebook's frame may be denied the clipboard, but can still copy a selection.
    const area = create(document.body, "textarea", "", csvLine());
    area.select();
    isCopied = document.execCommand("copy");
    area.remove();
    $("copy").focus();
  }
  const refusal = "The browser refused to copy. Save the order instead.";
  setStatus(isCopied ? "The order is copied." : refusal);
}

function save(content, type, ending) {
  const href = URL.createObjectURL(new Blob([content], { type }));
  const rank = `${orders.rank()}`;
  const download = `order${rank.length <= 30 ? `-${rank}` : ""}.${ending}`;
  Object.assign(document.createElement("a"), { href, download }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

const buttons = {
  previous: () => stepOrder(-1n),
  next: () => stepOrder(1n),
  random: () => {
    orders.shuffle();
    showChosenOrder();
  },
  up: () => moveSelected(-1),
  down: () => moveSelected(1),
  reverse: reverseSelected,
  fold: () => toggleFold(view.selected),
  "fold-all": () => foldAll(0),
  "unfold-all": () => foldAll(Infinity),
  copy,
  save: () => save(csvLine(), "text/csv", "csv"),
  "save-svg": () => save(toSvg(view, heat), "image/svg+xml", "svg"),
  turn: startAtSelected,
  back: () => goTo(BigInt(data.fit.order)),
};
for (const [id, action] of Object.entries(buttons)) $(id).addEventListener("click", action);

// Searching. Case and accents are ignored, and a whole label goes before a part of one.

const searchKey = (text) =>
  text
    .normalize("NFD")
    .replace(/[\u0300-\u036f]/g, "")
    .toLowerCase();
let matches = [];

function showMatch(index) {
  const absent = $("search").value.trim() ? "no match" : "";
  $("matches").textContent = matches.length ? `${index + 1} of ${matches.length}` : absent;
  reveal(matches[index], true);
}

$("search").addEventListener("input", () => {
  const wanted = searchKey($("search").value.trim());
  matches = wanted
    ? orders.order.filter((leaf) => (leaf.key ??= searchKey(leaf.label)).includes(wanted))
    : [];
  matches.sort((a, b) => (b.key === wanted) - (a.key === wanted));
  showMatch(0);
});
$("search").addEventListener("keydown", ({ key, shiftKey }) => {
  if (key === "ArrowDown") view.box.focus();
  if (key !== "Enter") return;
  const index = matches.indexOf(view.selected) + (shiftKey ? -1 : 1);
  showMatch(index < 0 ? matches.length - 1 : index % matches.length);
});

// Keys

function neighbour(node, step) {
  const sibling = !node.isRow && node.parent?.children[indexOf(node) + step];
  return sibling || view.rows[step < 0 ? node.row - 1 : node.row + node.rowCount];
}

const treeKeys = {
  ArrowUp: (node, isMove) => (isMove ? moveSelected(-1) : reveal(neighbour(node, -1))),
  ArrowDown: (node, isMove) => (isMove ? moveSelected(1) : reveal(neighbour(node, 1))),
  ArrowLeft: (node) => reveal(node.parent),
  ArrowRight: (node) => reveal(node.children[0]),
  Home: () => reveal(view.rows[0]),
  End: () => reveal(view.rows.at(-1)),
  Enter: reverseSelected,
  " ": toggleFold,
};
const pageKeys = {
  n: buttons.next,
  p: buttons.previous,
  r: buttons.random,
  s: startAtSelected,
  "/": () => $("search").select(),
};

document.addEventListener("keydown", (event) => {
  const { key, target } = event;
  if (event.ctrlKey || event.metaKey || event.altKey || target.matches("#rank, #search")) return;
  if (target === view.box && treeKeys[key]) {
    if (view.selected) treeKeys[key](view.selected, event.shiftKey);
    else reveal(orders.root);
  } else if (pageKeys[key.toLowerCase()]) {
    pageKeys[key.toLowerCase()]();
  } else {
    return;
  }
  event.preventDefault();
});

// The pointer. A press becomes a drag once it has moved, and the order follows it as it goes.

function followDrag() {
  const { node, grip, y } = drag;
  const index = view.indexAt(node, view.rowAt(y) - grip);
  if (!orders.canMove(node, index)) return;
  orders.move(node, index);
  showOrder();
}

// Dragging to the panel's edge scrolls it, the faster the farther out.
function scrollWhileDragging() {
  if (!drag?.hasBegun) return;
  const { top, bottom } = view.box.getBoundingClientRect();
  view.box.scrollTop += (drag.y - clamp(drag.y, top + MARGIN, bottom - MARGIN)) / 3;
  followDrag();
  requestAnimationFrame(scrollWhileDragging);
}

view.box.addEventListener("pointerdown", ({ target, button, clientY }) => {
  const node = target.closest(".node")?.node;
  drag = node && !button ? { node, y: clientY, grip: view.rowAt(clientY) - node.row } : null;
});
view.box.addEventListener("pointermove", ({ clientY, pointerId, buttons: pressed }) => {
  if (!drag || !pressed || (!drag.hasBegun && Math.abs(clientY - drag.y) < 5)) return;
  if (drag.node.parent?.kind !== "P") return refuseMove(drag.node);
  drag.y = clientY;
  if (!drag.hasBegun) {
    drag.hasBegun = true;
    view.box.setPointerCapture(pointerId); // which also keeps the release from being a click
    view.box.classList.add("dragging");
    select(drag.node);
    requestAnimationFrame(scrollWhileDragging);
  }
  followDrag();
});
for (const type of ["pointerup", "pointercancel"]) {
  addEventListener(type, () => {
    const hasMoved = drag?.hasBegun;
    drag = null;
    if (hasMoved) showOrder();
    view.box.classList.remove("dragging");
  });
}
view.box.addEventListener("click", ({ target }) => {
  const node = target.closest(".node")?.node;
  if (!node) return;
  if (node.isFolded || target.matches(".toggle")) return toggleFold(node);
  select(node);
  if (node.kind === "Q") reverseSelected();
});

// Setting up the page

const [mantissa, exponent] = data.count.split("e");
$("count").append(exponent ? `${mantissa} × 10` : mantissa);
if (exponent) create($("count"), "sup", "", exponent);
if (isRing) $("count").append(" circular");
$("count").append(data.count === "1" ? " order" : " orders");
$("left-out").hidden = !data.leftOut;
$("left-out").textContent = data.leftOut;
if (data.caption) {
  $("caption").hidden = false;
  $("caption").textContent = $("promise").textContent = data.caption;
}
if (data.about?.length) {
  $("about").hidden = false;
  $("about").open = innerWidth > 720;
  for (const paragraph of data.about) create($("meaning"), "p", "", paragraph);
  if (!data.caption) $("promise").textContent = "The data cannot tell these orders apart";
}
for (const element of document.querySelectorAll(".ring")) element.hidden = !isRing;
$("size").textContent = `of ${counted(orders.leaves.length, "leaf", "leaves")}`;
if (earlyLeaf) $("size").append(`, with ${earlyLeaf.label} early`);
orders.goTo(BigInt(data.opening));
view.foldTo(data.fold ?? Infinity);
for (const number of data.highlight) {
  original.leaves[number].isMarked = true;
  view.unfoldTo(original.leaves[number]);
}
if (isRing && data.first) startAt(data.first);
readAddress();
keepDirection();
showOrder();
hasOpened = true;
const marked = orders.leaves.find((leaf) => leaf.isMarked);
if (marked) view.scrollTo(marked, true);
if (data.fit) {
  fitCells = new Uint32Array(await inflate(data.fit.cells));
  showFit();
}
if (data.heat) {
  heat = new HeatMap(orders, data.heat, await inflate(data.heat.cells));
  heat.select(view.selected);
}
