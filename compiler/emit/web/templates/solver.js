// A solver that mincc emitted. A literal is a variable's number, negative for false. A cost is a
// BigInt, in units of 1 / model.scale.
/* global DESCRIPTION, WASM */

const [OPTIMAL, INFEASIBLE, BAD_INSTANCE] = [0, 1, 4];
const NO_PRICE = 2n ** 63n - 1n;
const DECIMALS = 18;

export const model = JSON.parse(DESCRIPTION);
model.scale = BigInt(model.scale);

const numbers = new Map(model.names.map((name, variable) => [name, variable]));
const choices = new Set(model.choices.map((choice) => choice.name));

/** The literal that gives a choice one of its values, or a variable true or false. */
export function literal(name, value = true) {
  const isChoice = choices.has(name);
  const variable = numbers.get(isChoice ? `${name}=${value}` : name);
  if (!variable) {
    throw new RangeError(isChoice ? `'${name}' has no value '${value}'` : `unknown name '${name}'`);
  }
  if (!isChoice && typeof value !== "boolean") {
    throw new RangeError(`'${name}' can be true or false, not '${value}'`);
  }
  return isChoice || value ? variable : -variable;
}

/** A cost in the model's own unit, such as "841.9". */
export function decimal(cost) {
  const scaled = ((cost < 0n ? -cost : cost) * 10n ** BigInt(DECIMALS)) / model.scale;
  const digits = String(scaled).padStart(DECIMALS + 1, "0");
  const text = `${digits.slice(0, -DECIMALS)}.${digits.slice(-DECIMALS)}`.replace(/\.?0*$/, "");
  return cost < 0n ? `-${text}` : text;
}

/** Gives a solver. Its calls block, so make them in a worker if the model is large. */
export async function load() {
  const text = atob(WASM);
  const packed = new Uint8Array(text.length).map((_, at) => text.charCodeAt(at));
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
  const { instance } = await WebAssembly.instantiate(await new Response(stream).arrayBuffer());
  instance.exports._initialize();
  if (!instance.exports.setup()) throw new Error("the solver could not be set up");
  return new Solver(instance.exports);
}

function literalsOf(given) {
  const literals = Array.isArray(given)
    ? given
    : Object.entries(given).map(([name, value]) => literal(name, value));
  for (const item of literals) {
    if (!Number.isInteger(item) || !model.names[Math.abs(item)]) {
      throw new RangeError(`there is no variable ${item}`);
    }
  }
  return literals;
}

function optionalsNamed(name) {
  const places = model.optionals.flatMap((own, place) =>
    own === name || own.startsWith(`${name}(`) ? [place] : [],
  );
  if (!places.length) throw new RangeError(`no optional rule or variable is named '${name}'`);
  return places;
}

function cheaperFirst(one, other) {
  const place = one.costs.findIndex((cost, at) => cost !== other.costs[at]);
  return place < 0 ? 0 : one.costs[place] < other.costs[place] ? -1 : 1;
}

/** Each call takes a fixing and {remove, surcharges}, and gives null if there is no solution. */
class Solver {
  #kernel;
  #taken = [];

  constructor(kernel) {
    this.#kernel = kernel;
  }

  /** {cost, costs, values}. With `near`, it changes the fewest of those values, then costs least. */
  solve(fixing = [], options = {}) {
    return this.#ask(fixing, options, () => {
      const given = new Set(literalsOf(options.near ?? []));
      const wishes = [...given].filter((item) => !given.has(-item));
      const status = this.#kernel.solve(this.#put(Int32Array.from(wishes)), wishes.length);
      if (!this.#isFeasible(status)) return null;
      const values = this.#take(model.names.length);
      this.#kernel.values(values);
      const costs = [];
      while (this.#kernel.costAt(costs.length) !== NO_PRICE) {
        costs.push(this.#kernel.costAt(costs.length));
      }
      const cost = this.#kernel.cost();
      return { cost, costs, values: this.#get(Int8Array, values, model.names.length) };
    });
  }

  /** For each literal, the least cost with it fixed as well, or null. */
  prices(fixing, literals, options = {}) {
    return this.#ask(fixing, options, () => {
      const wanted = Int32Array.from(literalsOf(literals));
      const found = this.#take(8 * wanted.length);
      const status = this.#kernel.prices(this.#put(wanted), wanted.length, found);
      if (!this.#isFeasible(status)) return null;
      const prices = [...this.#get(BigInt64Array, found, wanted.length)];
      return prices.map((price) => (price === NO_PRICE ? null : price));
    });
  }

  /** The literals that every solution holds. */
  consequences(fixing = [], options = {}) {
    return this.#ask(fixing, options, () => {
      const forced = this.#take(model.names.length);
      if (!this.#isFeasible(this.#kernel.consequences(forced))) return null;
      const signs = [...this.#get(Int8Array, forced, model.names.length)];
      return signs.flatMap((sign, variable) => (sign ? [sign * variable] : []));
    });
  }

  /** Fixed literals that conflict, but not with one left out. Null if there is a solution. */
  conflict(fixing, options = {}) {
    return this.#ask(fixing, options, (literals) => {
      const [found, count] = [this.#take(4 * literals.length), this.#take(4)];
      if (this.#isFeasible(this.#kernel.conflict(found, count))) return null;
      return [...this.#get(Int32Array, found, this.#get(Uint32Array, count, 1)[0])];
    });
  }

  /** Smallest sets of the earlier literals to give up for the fixing, as {giveUp, cost}, cheapest
   * first. Lawler's partition finds each once. */
  repairs(fixing, earlier, options = {}) {
    const near = literalsOf(earlier);
    const [parts, found] = [[], []];
    const addPart = (decided) => {
      const best = this.solve([...literalsOf(fixing), ...decided], { ...options, near });
      const giveUp = best && near.filter((item) => best.values[Math.abs(item)] !== +(item > 0));
      if (best) parts.push({ giveUp, decided, cost: best.cost, costs: best.costs });
    };
    addPart([]);
    const fewest = parts[0]?.giveUp.length;
    while (found.length < (options.limit ?? 10)) {
      parts.sort((a, b) => a.giveUp.length - b.giveUp.length || cheaperFirst(a, b));
      if (!parts.length || parts[0].giveUp.length > fewest) break;
      const { giveUp, decided, cost } = parts.shift();
      found.push({ giveUp, cost });
      const free = giveUp.filter((item) => !decided.includes(-item));
      for (const [place, item] of free.entries()) {
        addPart([...decided, ...free.slice(0, place).map((other) => -other), item]);
      }
    }
    return found;
  }

  #ask(fixing, { remove = [], surcharges = {} }, question) {
    const literals = literalsOf(fixing);
    const removed = Uint32Array.from([remove].flat().flatMap(optionalsNamed));
    const amounts = Object.entries(surcharges).flatMap(([name, amount]) => {
      if (BigInt.asIntN(64, BigInt(amount)) !== BigInt(amount)) {
        throw new RangeError(`the surcharge of '${name}' is too large`);
      }
      return [BigInt(literal(name)), BigInt(amount)];
    });
    try {
      const fits = this.#kernel.pose(
        ...[this.#put(Int32Array.from(literals)), literals.length],
        ...[this.#put(removed), removed.length],
        ...[this.#put(BigInt64Array.from(amounts)), amounts.length / 2],
      );
      if (!fits) throw new RangeError("the surcharges do not fit this model");
      return question(literals);
    } finally {
      for (const address of this.#taken.splice(0)) this.#kernel.give(address);
    }
  }

  #isFeasible(status) {
    if (status === BAD_INSTANCE) throw new RangeError("a removed variable is fixed true");
    if (status !== OPTIMAL && status !== INFEASIBLE) throw new Error("the solver is out of memory");
    return status === OPTIMAL;
  }

  #take(bytes) {
    const address = this.#kernel.take(bytes) >>> 0;
    if (!address) throw new Error("the solver is out of memory");
    this.#taken.push(address);
    return address;
  }

  #put(array) {
    const address = this.#take(array.byteLength);
    new array.constructor(this.#kernel.memory.buffer, address, array.length).set(array);
    return address;
  }

  #get(Type, address, length) {
    return new Type(this.#kernel.memory.buffer, address, length).slice();
  }
}
