// The matrix or table in the present order. cells.py says how the cells are stored.

const RAMP = [
  [243, 247, 251],
  [201, 220, 238],
  [122, 174, 214],
  [50, 114, 173],
  [13, 50, 99],
];
const MISSING_COLOUR = [181, 181, 181];
const MAX_SAMPLES = 1000; // on a side; of more rows or columns, evenly spaced ones are drawn
const NAME_HEIGHT = 14; // these are in pixels
const MIN_NAME_WIDTH = 110; // names are never cut shorter than this

function rampColour(share) {
  const at = clamp(share, 0, 1) * (RAMP.length - 1);
  const i = Math.min(Math.floor(at), RAMP.length - 2);
  return RAMP[i].map((low, k) => Math.round(low + (RAMP[i + 1][k] - low) * (at - i)));
}

function evenSample(items, most) {
  const length = Math.min(items.length, most);
  return Array.from({ length }, (_, i) => items[Math.floor(((i + 0.5) * items.length) / length)]);
}

async function inflate(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Response(stream).arrayBuffer();
}

class HeatMap {
  constructor(orders, { kind, columns, values, isRounded }, buffer) {
    Object.assign(this, { orders, kind, isRounded, isTable: Boolean(columns), selected: null });
    this.values = values.map(Number);
    this.cells = values.length <= 256 ? new Uint8Array(buffer) : new Uint16Array(buffer);
    this.width = this.cells.length / orders.leaves.length;
    this.tableColumns = columns?.map((label, number) => ({ label, number }));
    this.context = $("cells").getContext("2d");
    $("heat").hidden = false;
    $("zoom").addEventListener("change", () => this.update());
    $("cells").addEventListener("pointerleave", () => this.showReading());
    for (const type of ["pointermove", "pointerdown"]) {
      $("cells").addEventListener(type, (event) => this.showReading(event));
    }
    new ResizeObserver(() => this.update()).observe($("room"));
  }

  // The values that the colours must span: all, or those of the selection that is shown alone.
  valuesOnShow() {
    if (this.part === this.orders.root) return this.values;
    const isShown = new Uint8Array(this.values.length);
    const columns = evenSample(this.columns, MAX_SAMPLES);
    for (const row of evenSample(this.rows, MAX_SAMPLES)) {
      for (const column of columns) isShown[this.cell(row, column)] = 1;
    }
    return this.values.filter((_, index) => isShown[index]);
  }

  // Near is dark, whichever kind the matrix is.
  setScale() {
    const { kind } = this;
    const finite = this.valuesOnShow().filter(Number.isFinite);
    const high = finite.at(-1) ?? 0;
    const low = finite.length > 1 ? finite[0] : Math.min(high, 0);
    const colour = (share) => rampColour(kind === "dissimilarity" ? 1 - share : share);
    const shareOf = (value) => (value / 2 - low / 2) / (high / 2 - low / 2 || 1); // never overflows
    this.colours = this.values.map((value) =>
      Number.isNaN(value) ? MISSING_COLOUR : colour(shareOf(value)),
    );
    this.pixels = new Uint32Array(Uint8Array.from(this.colours.flatMap((c) => [...c, 255])).buffer);
    const stops = RAMP.map((_, i) => `rgb(${colour(i / (RAMP.length - 1))})`);
    $("ramp").style.background = `linear-gradient(to right, ${stops})`;
    $("kind").textContent = kind;
    $("low").textContent = Number(low.toPrecision(4));
    $("high").textContent = Number(high.toPrecision(4));
  }

  describeScale() {
    const ends = [$("low").textContent, $("high").textContent];
    const [light, dark] = this.kind === "dissimilarity" ? ends.reverse() : ends;
    return `The ${this.kind} runs from ${light} (light) to ${dark} (dark).`;
  }

  cell(row, column) {
    return this.cells[row.number * this.width + column.number];
  }

  // A table's columns go by their mean row, so that a seriation shows as a band. Of signed values,
  // the positive ones count.
  columnsByMeanRow() {
    const weightOf = (value) => (Number.isFinite(value) ? Math.max(value, 0) : 0);
    const weights = Float64Array.from(this.values, weightOf);
    const [totals, moments] = [new Float64Array(this.width), new Float64Array(this.width)];
    const { cells, width } = this;
    for (const { number, start } of this.orders.leaves) {
      for (let j = 0; j < width; j++) {
        const weight = weights[cells[number * width + j]];
        totals[j] += weight;
        moments[j] += weight * start;
      }
    }
    const mean = ({ number }) => (totals[number] ? moments[number] / totals[number] : cells.length);
    return [...this.tableColumns].sort((a, b) => mean(a) - mean(b));
  }

  update() {
    const { order, root } = this.orders;
    const { selected } = this;
    const zoomed = selected?.kind === "leaf" ? selected.parent : selected;
    this.part = ($("zoom").checked && zoomed) || root;
    this.rows = order.slice(this.part.start, this.part.start + this.part.size);
    this.columns = this.isTable ? this.columnsByMeanRow() : this.rows;
    if (this.part !== this.scaledPart) this.setScale();
    this.scaledPart = this.part;
    this.layOut();
    this.paint();
    this.frameSelection();
    this.showReading();
  }

  select(node) {
    this.selected = node;
    if ($("zoom").checked || !this.rows) this.update();
    else this.frameSelection();
  }

  // Fit the cells and their names into the panel. Where they can, rows line up with the tree's.
  layOut() {
    const { rows, columns, context } = this;
    context.font = "11px system-ui, sans-serif";
    // Names get the room that cells of a fair size leave, and at least a third of the panel.
    const widest = (items, room, cells) =>
      Math.min(
        Math.max(MIN_NAME_WIDTH, room / 3, room - cells * ROW - 3 * MARGIN),
        Math.max(...evenSample(items, 200).map((x) => context.measureText(x.label).width)) + 2,
      );
    const rowName = widest(rows, $("room").clientWidth, columns.length);
    const columnName = widest(columns, $("room").clientHeight, rows.length);
    const left = rowName + MARGIN + 6;
    let width = Math.min(2 * ROW, ($("room").clientWidth - left - MARGIN) / columns.length);
    let height = Math.min(
      ROW,
      ($("room").clientHeight - Math.max(columnName, NAME_HEIGHT) - 2 * MARGIN) / rows.length,
    );
    if (!this.isTable) width = height = Math.min(width, height);
    this.size = {
      width: Math.max(1, width * columns.length),
      height: Math.max(1, height * rows.length),
    };
    setPixels($("grid"), {
      left: Math.round(
        Math.max(left, (left + $("room").clientWidth - this.size.width) / 2 - MARGIN),
      ),
      top: MARGIN,
      ...this.size,
    });

    const name = (id, items, cell, side, limits) => {
      const step = Math.ceil((NAME_HEIGHT - 2) / Math.max(cell, 1e-6));
      $(id).replaceChildren();
      for (let i = 0; i < items.length; i += step > 1 ? 2 * step : 1) {
        const span = create($(id), "span", "", items[i].label.replaceAll("\n", " "));
        setPixels(span, { [side]: (i + 0.5) * cell, ...limits });
      }
    };
    name("row-names", rows, height, "top", { maxWidth: rowName });
    name("column-names", columns, width, "left", { maxHeight: Math.max(columnName, NAME_HEIGHT) });
    $("column-names").classList.toggle("upright", columnName > width - 2);
  }

  paint() {
    const { context, cells, pixels } = this;
    const rows = evenSample(this.rows, MAX_SAMPLES);
    const columns = Int32Array.from(evenSample(this.columns, MAX_SAMPLES), (x) => x.number);
    const image = new ImageData(columns.length, rows.length);
    const out = new Uint32Array(image.data.buffer);
    rows.forEach((row, i) => {
      const [from, to] = [row.number * this.width, i * columns.length];
      for (let j = 0; j < columns.length; j++) out[to + j] = pixels[cells[from + columns[j]]];
    });
    const source = new OffscreenCanvas(image.width, image.height);
    source.getContext("2d").putImageData(image, 0, 0);

    const { width, height } = this.size;
    context.canvas.width = Math.ceil(width * devicePixelRatio);
    context.canvas.height = Math.ceil(height * devicePixelRatio);
    context.scale(context.canvas.width / width, context.canvas.height / height);
    const [across, down] = [width / columns.length, height / rows.length];
    context.imageSmoothingEnabled = Math.max(across, down) * devicePixelRatio < 2;
    context.drawImage(source, 0, 0, width, height);
    if (Math.min(across, down) < 8) return;
    context.fillStyle = "#fff9";
    for (let j = 1; j < columns.length; j++) context.fillRect(j * across - 0.5, 0, 1, height);
    for (let i = 1; i < rows.length; i++) context.fillRect(0, i * down - 0.5, width, 1);
    if (Math.min(across, down) >= 16 && !this.isRounded) this.writeValues(across, down);
  }

  // Write the values into the cells if all of them fit, unless they only mark presence.
  writeValues(across, down) {
    const { context, values } = this;
    Object.assign(context, {
      font: "10px system-ui, sans-serif",
      textAlign: "center",
      textBaseline: "middle",
    });
    const digits = this.kind === "percent" ? 2 : 4;
    const text = (value) =>
      Number.isNaN(value) || (this.isTable && !value)
        ? ""
        : `${Number(value.toPrecision(Math.abs(value) < 1 ? 2 : digits))}`;
    const fits = (value) => context.measureText(text(value)).width <= across - 2;
    if (!values.every(fits) || values.every((value) => value === 0 || value === 1)) return;
    this.rows.forEach((row, i) => {
      this.columns.forEach((column, j) => {
        const cell = this.cell(row, column);
        context.fillStyle = this.colours[cell][1] < 150 ? "white" : "#222";
        context.fillText(text(values[cell]), (j + 0.5) * across, (i + 0.5) * down + 1);
      });
    });
  }

  // Frame the selected node's rows, and in a matrix the columns too.
  frameSelection() {
    const { selected, part, size } = this;
    $("frame").hidden = !selected || selected === part;
    if (!selected) return;
    const [start, share] = [(selected.start - part.start) / part.size, selected.size / part.size];
    const [left, width] = this.isTable || selected.kind === "leaf" ? [0, 1] : [start, share];
    setPixels($("frame"), {
      left: left * size.width,
      width: width * size.width,
      top: start * size.height,
      height: share * size.height,
    });
  }

  showReading(event) {
    const { rows, columns } = this;
    if (!event) {
      const isSampled = Math.max(rows.length, columns.length) > MAX_SAMPLES;
      $("reading").textContent =
        `${counted(rows.length, "row", "rows")} by ` +
        counted(columns.length, "column", "columns") +
        `${isSampled ? ", of which a sample is drawn" : ""}. Point at a cell to read it.`;
      return;
    }
    const box = $("cells").getBoundingClientRect();
    const at = (items, share) =>
      items[clamp(Math.floor(share * items.length), 0, items.length - 1)];
    const row = at(rows, (event.clientY - box.top) / box.height);
    const column = at(columns, (event.clientX - box.left) / box.width);
    const value = this.values[this.cell(row, column)];
    const short = Number(value.toPrecision(3));
    const text = this.kind === "percent" ? `${short}%` : this.isRounded ? `about ${short}` : value;
    $("reading").textContent =
      `${row.label} and ${column.label}: ${Number.isNaN(value) ? "missing" : text}`;
  }
}
