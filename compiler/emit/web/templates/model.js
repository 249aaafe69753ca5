// What the page knows of the model: its controls, its names, and what a click means.

/* exported Catalogue */
class Catalogue {
  constructor(model) {
    Object.assign(this, model);
    this.inputs = new Set(model.inputs);
    /** By variable: {section, control, parent}. */
    this.places = new Map();
    for (const section of this.sections) {
      const waiting = section.controls.map((control) => [control, 0]);
      for (const [control, parent] of waiting) {
        for (const variable of control.options) {
          this.places.set(variable, { section, control, parent });
          for (const inner of this.controlsOf(variable)) waiting.push([inner, variable]);
        }
      }
    }
    /** By literal: the name and the value that `mincc run` knows it by. */
    this.settings = new Map();
    for (let variable = 1; variable < this.names.length; variable++) {
      this.settings.set(variable, [this.names[variable], true]);
      this.settings.set(-variable, [this.names[variable], false]);
    }
    for (const { name, values, first } of this.choices) {
      for (const [place, value] of values.entries()) {
        this.settings.set(first + place, [name, value]).delete(-first - place);
      }
    }
    this.formats = ["auto", "exceptZero"].map((signDisplay) => this.formatFor(signDisplay));
  }

  controlsOf(variable) {
    return this.children[variable] ?? [];
  }

  /** The variable, its parent, and so on. */
  lineage(variable) {
    const line = [];
    for (let at = variable; this.places.has(at); at = this.places.get(at).parent) line.push(at);
    return line;
  }

  /** The clicks that stay when this one is made: it replaces those on what it excludes by kind. */
  keptBy(clicks, click) {
    const line = click > 0 ? this.lineage(click) : [];
    const exclusive = line.map((at) => this.places.get(at).control).filter((it) => it.one);
    const isRival = (at) => exclusive.includes(this.places.get(at).control) && !line.includes(at);
    const isLost = (at) => at === -click || isRival(at);
    return clicks.filter(
      (it) => Math.abs(it) !== Math.abs(click) && (it < 0 || !this.lineage(it).some(isLost)),
    );
  }

  /** The heading that an option stands under. */
  context(variable) {
    const { section, control, parent } = this.places.get(variable);
    return control.label || this.labels[parent] || section.label;
  }

  describe(click) {
    const variable = Math.abs(click);
    const { control, parent } = this.places.get(variable);
    const name = this.labels[variable];
    if (click < 0) return `Without ${name}`;
    const context = this.context(variable);
    const repeats = name.toLowerCase().split(" ").includes(context.toLowerCase());
    return repeats || !(control.one || parent) ? name : `${context}: ${name}`;
  }

  toAddress(clicks) {
    return String(new URLSearchParams(clicks.map((click) => this.settings.get(click))));
  }

  /** The clicks, and how many settings this model does not have. */
  fromAddress(text) {
    const settings = [...new URLSearchParams(text)];
    const known = new Map();
    for (const [click, [name, value]] of settings.length ? this.settings : []) {
      if (this.places.has(Math.abs(click))) known.set(JSON.stringify([name, `${value}`]), click);
    }
    const found = settings.map((pair) => known.get(JSON.stringify(pair))).filter(Boolean);
    const clicks = found.reduce((before, click) => [...this.keptBy(before, click), click], []);
    return { clicks, unknown: settings.length - found.length };
  }

  /** One line of instances, which fixes the whole solution. */
  toInstance(values) {
    const held = [...this.settings].filter(([item]) => values[Math.abs(item)] === +(item > 0));
    return `${JSON.stringify({ fix: Object.fromEntries(held.map(([, pair]) => pair)) })}\n`;
  }

  /** The model's cost as text, with no rounding by floats. */
  money(cost, signed = false) {
    return this.formats[+signed](`${(cost * 10n ** 18n) / this.scale}e-18`);
  }

  formatFor(signDisplay) {
    const isCode = Intl.supportedValuesOf("currency").includes(this.unit);
    const isSign = /^\p{Sc}$/u.test(this.unit);
    const digits = [0, 1, 2, 3, 4, 5].find((it) => 10n ** BigInt(it) % this.scale === 0n) ?? 6;
    const least = digits && (isCode || isSign) ? 2 : 0;
    const format = new Intl.NumberFormat(undefined, {
      ...(isCode || isSign ? { style: "currency", currency: isCode ? this.unit : "EUR" } : {}),
      signDisplay,
      minimumFractionDigits: least,
      maximumFractionDigits: Math.max(least, digits),
    });
    const shown = ({ type, value }) =>
      type === "currency" && isSign ? this.unit : type === "minusSign" ? "−" : value;
    const suffix = this.unit && !isCode && !isSign ? `\u00a0${this.unit}` : "";
    return (text) => format.formatToParts(text).map(shown).join("") + suffix;
  }
}
