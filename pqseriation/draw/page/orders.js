// The tree and its present order. Every change of the order moves or reverses children as their
// node allows, so none can leave the tree's orders.
//
// Orders are numbered as in tree/orders/ranking.py: each inner node supplies digits, in the
// preorder of order 0. A Q-node gives one bit, and a P-node its permutation's Lehmer code.

// Return a list of half the length, in which `join(i, i + 1)` stands for each pair of items.
function joinPairs(items, join) {
  const joined = [];
  for (let i = 0; i < items.length; i += 2) {
    joined.push(i + 1 < items.length ? join(i, i + 1) : items[i]);
  }
  return joined;
}

class Orders {
  // `spans` holds start, stop and kind of each inner node, in preorder. The root of a circular tree
  // has the kind O. Its two children are fixed: the first leaf, and the tree of the others.
  constructor(leafCount, spans) {
    this.inner = [];
    this.leaves = [];
    const path = [];
    const add = (kind, start, size) => {
      const parent = path.at(-1);
      const id = this.inner.length + this.leaves.length;
      const originalIndex = parent?.children.length; // among its siblings, in order 0
      const node = { id, kind, start, size, parent, children: [], originalIndex };
      parent?.children.push(node);
      return node;
    };
    for (let place = 0, k = 0; place < leafCount; place++) {
      for (; spans[k] === place; k += 3) {
        path.push(add("PQO"[spans[k + 2]], place, spans[k + 1] - place));
        this.inner.push(path.at(-1));
      }
      this.leaves.push(Object.assign(add("leaf", place, 1), { number: place }));
      while (path.length && path.at(-1).start + path.at(-1).size === place + 1) path.pop();
    }
    this.root = this.inner[0] ?? this.leaves[0];
    this.order = [...this.leaves];
    this.rearrangeable = this.inner.filter(({ kind }) => kind !== "O");

    // A product tree of the radices, so that large numbers are multiplied only by others as large.
    let level = [1n];
    for (const node of this.rearrangeable) {
      for (let k = node.kind === "Q" ? 2 : node.children.length; k > 1; k--) level.push(BigInt(k));
    }
    this.radices = [];
    while (level.length > 1) {
      this.radices.push(level);
      level = joinPairs(level, (i, j) => level[i] * level[j]);
    }
    this.count = level[0];
  }

  // Return the number of the present order.
  rank() {
    let digits = [0n];
    for (const { kind, children } of this.rearrangeable) {
      if (kind === "Q") {
        digits.push(children[0].originalIndex ? 1n : 0n);
        continue;
      }
      const left = children.map((_, originalIndex) => originalIndex);
      for (const { originalIndex } of children.slice(0, -1)) {
        const digit = left.indexOf(originalIndex);
        left.splice(digit, 1);
        digits.push(BigInt(digit));
      }
    }
    for (const level of this.radices) {
      digits = joinPairs(digits, (i, j) => digits[i] * level[j] + digits[j]);
    }
    return digits[0];
  }

  // Take the order with this number.
  goTo(rank) {
    let digits = [rank];
    for (const level of [...this.radices].reverse()) {
      digits = digits.flatMap((number, i) => {
        const radix = level[2 * i + 1];
        return radix ? [number / radix, number % radix] : [number];
      });
    }
    let next = 1;
    for (const node of this.rearrangeable) {
      const left = node.children.sort((a, b) => a.originalIndex - b.originalIndex);
      if (node.kind === "Q") {
        if (digits[next++]) left.reverse();
        continue;
      }
      node.children = [];
      while (left.length > 1) node.children.push(...left.splice(Number(digits[next++]), 1));
      node.children.push(left[0]);
    }
    this.updatePlaces();
  }

  // Go to the next or the previous order, where an order and its reverse count as one. Of the two,
  // that one is taken in which the root's child 0 stands before its child 1.
  stepUpToReversal(step) {
    const placeOf = (i) => this.root.children.findIndex((child) => child.originalIndex === i);
    if (placeOf(1) < placeOf(0)) this.mirror();
    let [rank, jump] = [this.rank(), 1n];
    do {
      rank = (rank + step * jump + this.count) % this.count;
      this.goTo(rank);
      // Skip all the orders in which the root's children begin like this, up to child 1.
      const { kind, children } = this.root;
      jump = kind === "Q" ? this.count / 2n : this.count;
      for (let i = kind === "Q" ? -1 : placeOf(1); i >= 0; i--) jump /= BigInt(children.length - i);
    } while (placeOf(1) < placeOf(0));
  }

  // Take one of the tree's orders, given by its leaves' numbers. A ring may start anywhere.
  arrange(numbers) {
    const places = [];
    numbers.forEach((number, place) => (places[number] = place));
    const start = this.root.kind === "O" ? places[this.leaves[0].number] : 0;
    const keys = new Map();
    for (const leaf of this.leaves) {
      keys.set(leaf, (places[leaf.number] - start + numbers.length) % numbers.length);
    }
    for (const node of [...this.inner].reverse()) {
      node.children.sort((a, b) => keys.get(a) - keys.get(b));
      keys.set(node, keys.get(node.children[0]));
    }
    this.updatePlaces();
  }

  numbers() {
    return this.order.map((leaf) => leaf.number);
  }

  shuffle() {
    for (const { kind, children } of this.rearrangeable) {
      if (kind === "Q" && Math.random() < 0.5) children.reverse();
      for (let i = kind === "P" ? children.length - 1 : 0; i > 0; i--) {
        const j = Math.floor(Math.random() * (i + 1));
        [children[i], children[j]] = [children[j], children[i]];
      }
    }
    this.updatePlaces();
  }

  reverse(node) {
    if (node.kind !== "O") node.children.reverse();
    this.updatePlaces();
  }

  mirror() {
    for (const { children } of this.rearrangeable) children.reverse();
    this.updatePlaces();
  }

  // Whether a node could become child number `index` of its parent, and is not that already.
  canMove(node, index) {
    return node.parent?.kind === "P" && (node.parent.children[index] ?? node) !== node;
  }

  move(node, index) {
    if (!this.canMove(node, index)) return;
    const siblings = node.parent.children;
    siblings.splice(index, 0, ...siblings.splice(siblings.indexOf(node), 1));
    this.updatePlaces();
  }

  // Give each node the place of its first leaf.
  updatePlaces() {
    for (const node of this.inner) {
      let place = node.start;
      for (const child of node.children) {
        child.start = place;
        place += child.size;
      }
    }
    for (const leaf of this.leaves) this.order[leaf.start] = leaf;
  }
}

// The same ring, rooted at another leaf. Its orders keep the numbers that they have in `original`.
class RotatedRing extends Orders {
  constructor(original, start) {
    const [head, rest] = original.root.children;
    const parentOf = (node) => (node === head ? rest : node === rest ? head : node.parent);
    const [leaves, spans] = [[start], [0, original.leaves.length, 2]];
    const pending = [{ node: parentOf(start), from: start }];
    while (pending.length) {
      const { node, from, closes } = pending.pop();
      if (closes) {
        spans[closes] = leaves.length;
      } else if (node.kind === "leaf") {
        leaves.push(node);
      } else {
        pending.push({ closes: spans.length + 1 });
        spans.push(leaves.length, null, Number(node.kind === "Q"));
        const around = [parentOf(node), ...node.children];
        const i = around.indexOf(from);
        for (const next of [...around.slice(i + 1), ...around.slice(0, i)].reverse()) {
          pending.push({ node: next, from: node });
        }
      }
    }
    super(leaves.length, spans);
    this.original = original;
    leaves.forEach(({ number, label, detail, isMarked }, place) => {
      Object.assign(this.leaves[place], { number, label, detail, isMarked });
    });
  }

  rank() {
    this.original.arrange(this.numbers());
    return this.original.rank();
  }

  goTo(rank) {
    this.original.goTo(rank);
    this.arrange(this.original.numbers());
  }
}

// Whether an order fits within a slack. `cells` holds the two matrices of views.py's FitTest.
function fits(numbers, cells) {
  const n = numbers.length;
  for (let i = 0; i < n; i++) {
    const row = numbers[i] * n;
    for (const step of [-1, 1]) {
      for (let j = i + step, passed = 0; j >= 0 && j < n; j += step) {
        if (cells[n * n + row + numbers[j]] < passed) return false;
        passed = Math.max(passed, cells[row + numbers[j]]);
      }
    }
  }
  return true;
}
