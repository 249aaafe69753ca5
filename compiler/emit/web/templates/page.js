// The configurator: the clicks so far, and what the worker says of them.
/* global Catalogue, View, byId, element */

const BATCH = 64;

function startWorker() {
  const source = new Blob([JSON.parse(byId("worker").textContent)], { type: "text/javascript" });
  const worker = new Worker(URL.createObjectURL(source));
  const waiting = new Map();
  let serial = 0;
  worker.onmessage = ({ data: { id, answer, error } }) => {
    const [resolve, reject] = waiting.get(id);
    waiting.delete(id);
    if (error === undefined) resolve(answer);
    else reject(new Error(error));
  };
  worker.onerror = (event) => fail(event);
  return (name, ...args) =>
    new Promise((...ends) => {
      waiting.set(++serial, ends);
      worker.postMessage({ id: serial, name, args });
    });
}

function say(text) {
  byId("notice").textContent = text;
}

function fail(error) {
  say(`The configurator stopped: ${error.message}`);
  document.body.removeAttribute("aria-busy");
}

class Configurator {
  clicks = [];
  #history = [];
  #queue = Promise.resolve();
  #pending = 0;
  #drawings = 0;

  constructor(ask, model) {
    this.ask = ask;
    this.catalogue = new Catalogue(model);
    const redraw = () => this.solution && this.#busy(this.#draw());
    this.view = new View(this.catalogue, (it) => this.#do(() => this.#press(it)), redraw);
    byId("search").oninput = redraw;
    byId("undo").onclick = () => this.#do(() => this.#undo());
    byId("reset").onclick = () => this.#do(() => this.#step([]));
    byId("download").onclick = () => this.#do(() => this.#download());
    window.onhashchange = () => this.#do(() => this.#follow());
    this.#do(() => this.#follow());
  }

  /** Actions run in turn, each on the outcome of the last. */
  #do(action) {
    this.#queue = this.#busy(this.#queue.then(() => say("")).then(action));
  }

  async #busy(work) {
    document.body.setAttribute("aria-busy", ++this.#pending > 0);
    await work.catch(fail);
    document.body.setAttribute("aria-busy", --this.#pending > 0);
  }

  async #follow() {
    const { clicks, unknown } = this.catalogue.fromAddress(location.hash.slice(1));
    let kept = clicks;
    if (!(await this.ask("solve", clicks))) {
      // The address may be older than the model. Some models also need an input to be true.
      const inputs = [...this.catalogue.inputs].filter((it) => !clicks.includes(-it));
      let near = clicks;
      let best = await this.ask("solve", [], near);
      if (!best) {
        near = [...new Set([...clicks, ...inputs])];
        best = await this.ask("solve", [], near);
      }
      if (!best) return say("This model has no solution.");
      kept = near.filter((it) => best.values[Math.abs(it)] === +(it > 0));
    }
    await this.#step(kept);
    const lost = unknown + clicks.filter((it) => !kept.includes(it)).length;
    if (lost) say(`${lost} of the choices in this address no longer fit, and were left out.`);
  }

  /** The literal that pressing an option asks for. */
  #wish(variable) {
    const { control } = this.catalogue.places.get(variable);
    return this.solution.values[variable] && !control.one ? -variable : variable;
  }

  async #press(variable) {
    const own = this.clicks.find((it) => Math.abs(it) === variable);
    if (own) return this.#takeBack(own);
    const click = this.#wish(variable);
    const kept = this.catalogue.keptBy(this.clicks, click);
    if (!(await this.#step([...kept, click]))) await this.#offerRepairs(kept, click);
  }

  async #takeBack(click) {
    const kept = this.clicks.filter((it) => it !== click);
    // Only an input can fail here: it turns false, and other choices may need it.
    if (!(await this.#step(kept))) await this.#offerRepairs(kept, -click);
  }

  async #undo() {
    if (this.#history.length) await this.#show(this.#history.pop());
  }

  /** False, with nothing changed, if the clicks have no solution. */
  #step(clicks) {
    return this.#show(clicks, this.solution && this.clicks);
  }

  async #show(clicks, before) {
    const solution = await this.ask("solve", clicks);
    if (!solution) return false;
    if (before) this.#history.push(before);
    Object.assign(this, { clicks, solution });
    history.replaceState(null, "", `#${this.catalogue.toAddress(clicks)}`);
    this.#summarise();
    this.#busy(this.#draw());
    return true;
  }

  #summarise() {
    const focused = document.activeElement;
    byId("total").textContent = this.catalogue.money(this.solution.cost);
    byId("undo").disabled = !this.#history.length;
    byId("reset").disabled = !this.clicks.length;
    byId("download").disabled = false;
    byId("hint").hidden = this.clicks.length > 0;
    const rows = this.clicks.map((click) => {
      const text = this.catalogue.describe(click);
      const onclick = () => this.#do(() => this.#takeBack(click));
      const remove = element("button", { "aria-label": `Remove ${text}`, onclick }, "×");
      return element("li", {}, element("span", {}, text), remove);
    });
    byId("clicks").replaceChildren(...rows);
    if (focused.disabled || !focused.isConnected) byId("download").focus();
  }

  /** Tags come in batches, those in view first, until a newer drawing takes over. */
  async #draw() {
    const drawing = ++this.#drawings;
    this.view.draw(this.solution.values);
    const isAway = (button) => Math.abs(button.getBoundingClientRect().top) > innerHeight;
    const options = [...this.view.options].map(([variable, it]) => [variable, +isAway(it)]);
    const variables = options.sort((a, b) => a[1] - b[1]).map(([variable]) => variable);
    while (variables.length) {
      const batch = variables.splice(0, BATCH);
      const questions = batch.map((variable) => this.#question(variable));
      const costs = await this.ask("costs", this.clicks, questions);
      if (drawing !== this.#drawings) return;
      const barred = batch.filter((it, at) => costs[at] === null && !this.solution.values[it]);
      const offered = await this.ask("offered", barred);
      if (drawing !== this.#drawings) return;
      for (const [place, variable] of batch.entries()) {
        this.#mark(variable, costs[place], offered.includes(variable));
      }
    }
  }

  /** What it would cost to have the option the other way. */
  #question(variable) {
    const click = this.solution.values[variable] ? -variable : variable;
    const kept = this.#wish(variable) === click ? this.catalogue.keptBy(this.clicks, click) : null;
    const isTag = !kept || (kept.length === this.clicks.length && !this.catalogue.inputs.has(click));
    return isTag ? click : [...kept, click];
  }

  #mark(variable, otherCost, isOffered) {
    const isOn = this.solution.values[variable] === 1;
    const own = this.clicks.find((it) => Math.abs(it) === variable);
    let state = isOn ? "cheapest" : "open";
    if (otherCost === null) state = isOn ? "forced" : isOffered ? "blocked" : "impossible";
    if (own) state = own > 0 ? "chosen" : "declined";
    const extra = otherCost === null || isOn ? null : otherCost - this.solution.cost;
    this.view.mark(variable, state, extra === null ? "" : this.catalogue.money(extra, true));
  }

  async #offerRepairs(earlier, click) {
    const { inTheWay, repairs, needs } = await this.ask("obstacles", earlier, click);
    const { catalogue } = this;
    const name = catalogue.labels[Math.abs(click)];
    const offers = repairs.map(({ giveUp, cost }) => {
      const onclick = () => {
        byId("conflict").close();
        this.#do(() => this.#step([...earlier.filter((it) => !giveUp.includes(it)), click]));
      };
      const lost = giveUp.map((it) => catalogue.describe(it)).join(" · ");
      return element(
        "button",
        { class: "repair", onclick },
        element("span", {}, "Give up ", element("strong", {}, lost)),
        element("span", { class: "tag" }, catalogue.money(cost - this.solution.cost, true)),
      );
    });
    const blamed = inTheWay.map((it) => element("li", {}, catalogue.describe(it)));
    byId("conflict-title").textContent = `${name} ${click < 0 ? "is required" : "does not fit"}`;
    byId("conflict-cause").textContent = blamed.length
      ? `That is because you chose${blamed.length > 1 ? " all of these" : ""}:`
      : `No change to your choices would ${click < 0 ? "do without it" : "allow it"}.`;
    if (needs.length) {
      const names = needs.map((it) => catalogue.describe(it)).join(" · ");
      byId("conflict-cause").textContent = `It needs another choice first, such as: ${names}`;
    }
    byId("in-the-way").replaceChildren(...blamed);
    byId("repairs-title").textContent = offers.length
      ? `To ${click < 0 ? "leave it out" : "have it"} anyway:`
      : "";
    byId("repairs").replaceChildren(...offers);
    byId("conflict").showModal();
  }

  #download() {
    const file = new Blob([this.catalogue.toInstance(this.solution.values)]);
    const href = URL.createObjectURL(file);
    element("a", { href, download: "configuration.jsonl" }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
}

const ask = startWorker();
ask("load")
  .then((model) => new Configurator(ask, model))
  .catch(fail);
