// Show one step at a time: its tree, the matrix in that tree's order, and its pivots and sets.

const data = JSON.parse($("data").textContent);
const last = data.frames.length - 1;

function ordersOf({ numbers, spans, states, pivots, sets, failed }) {
  const orders = new Orders(numbers.length, spans);
  orders.leaves.forEach((leaf, place) => {
    Object.assign(leaf, { number: numbers[place], label: data.labels[numbers[place]] });
  });
  states.forEach((state, i) => {
    orders.inner[i].state = state;
    if (state === "partial") orders.inner[i].kind = "Q"; // even with only two children
  });
  for (const place of pivots) orders.leaves[place].isMarked = true;
  for (const [start, stop] of failed === null ? sets.flat() : sets[failed]) {
    for (const leaf of orders.leaves.slice(start, stop)) leaf.isMember = true;
  }
  return orders;
}

function markMatrix({ numbers, pivots, sets, failed }) {
  const mark = (className, [top, bottom], [left, right]) => {
    const { style } = create($("marks"), "div", className);
    const sizes = { top, left, height: bottom - top, width: right - left };
    for (const [name, cells] of Object.entries(sizes)) {
      style[name] = `${(100 * cells) / numbers.length}%`;
    }
  };
  $("marks").replaceChildren();
  for (const place of pivots) mark("pivot", [place, place + 1], [0, numbers.length]);
  sets.forEach((runs, i) => {
    for (const run of runs) mark(i === failed ? "set broken" : "set", run, run);
  });
}

const view = new TreeView(ordersOf(data.frames[0]));
const heat = data.heat && new HeatMap(view.orders, data.heat, await inflate(data.heat.cells));

function show(wanted) {
  const step = clamp(wanted, 0, last);
  const frame = data.frames[step];
  $("step").value = step;
  $("previous").disabled = step === 0;
  $("next").disabled = step === last;
  $("progress").textContent = `step ${step} of ${last}`;
  $("title").textContent = $("title").title = frame.title;
  $("story").replaceChildren();
  for (const line of frame.lines) create($("story"), "p", "", line);
  $("story").scrollTop = 0;
  document.body.classList.toggle("failed", frame.failed !== null);

  view.show(ordersOf(frame));
  view.box.scrollTo(0, 0);
  view.update();
  const place = frame.pivots[0] ?? frame.sets[0]?.[0][0];
  if (place !== undefined) view.scrollTo(view.orders.leaves[place]);
  if (!heat) return;
  heat.orders = view.orders;
  heat.update();
  markMatrix(frame);
}

const move = (steps) => show($("step").valueAsNumber + steps);
const moves = { ArrowLeft: -1, ArrowRight: 1, Home: -last, End: last };

$("step").max = last;
$("note").textContent = data.note;
$("rows").hidden = !heat;
$("glossary").hidden = !data.glossary.length;
for (const [term, meaning] of data.glossary) {
  create($("terms"), "dt", "", term);
  create($("terms"), "dd", "", meaning);
}
$("step").addEventListener("input", () => move(0));
$("previous").addEventListener("click", () => move(-1));
$("next").addEventListener("click", () => move(1));
document.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey || !(event.key in moves)) return;
  event.preventDefault();
  move(moves[event.key]);
});
show(0);
