// Draws the options. A name only ever becomes a text node.

const PAGE_SIZE = 48;
const SEARCH_FROM = 40;
const NOTES = {
  chosen: "Your choice",
  declined: "You declined",
  forced: "Required",
  cheapest: "Cheapest",
  blocked: "Why not?",
  impossible: "Not available",
};

const byId = (id) => document.getElementById(id);

function element(tag, attributes, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name === "onclick") made.onclick = value;
    else made.setAttribute(name, value);
  }
  made.append(...children);
  return made;
}

/* exported View */
class View {
  /** The buttons on show, by variable. */
  options = new Map();
  /** Buttons outlive a redraw, so that the focus and the old tags stay put. */
  #buttons = new Map();
  #limits = new Map();

  constructor(catalogue, onClick, onChange) {
    Object.assign(this, { catalogue, onClick, onChange });
    byId("search").hidden = catalogue.places.size < SEARCH_FROM;
    byId("options").onkeydown = (event) => this.#moveFocus(event);
  }

  draw(values) {
    const focused = document.activeElement;
    const words = byId("search").value.toLowerCase().split(/\s+/).filter(Boolean);
    this.values = values;
    this.options = new Map();
    const sections = words.length ? this.#found(words) : this.catalogue.sections;
    const cards = this.#paged("sections", sections, ({ label, controls }) =>
      element(
        "section",
        { class: "card" },
        element("h2", {}, label),
        ...this.#paged(controls, controls, (it) => this.#control(it, label, !words.length)),
      ),
    );
    const nothing = element("p", { class: "card quiet" }, "No option matches.");
    byId("options").replaceChildren(...(cards.length ? cards : [nothing]));
    if (focused !== document.activeElement) focused?.focus({ preventScroll: true });
  }

  /** `state` is a key of NOTES, or "open". */
  mark(variable, state, tag) {
    const button = this.options.get(variable);
    button.dataset.state = state;
    button.removeAttribute("aria-busy");
    if (state === "blocked") button.setAttribute("aria-description", "Conflicts with your choices");
    else button.removeAttribute("aria-description");
    button.querySelector(".note").textContent = NOTES[state] ?? "";
    button.querySelector(".tag").textContent = tag;
  }

  #found(words) {
    const { places, labels, names } = this.catalogue;
    const sections = new Map();
    for (const [variable, { section, control }] of places) {
      const context = this.catalogue.context(variable);
      const text = `${context} ${labels[variable]} ${names[variable]}`.toLowerCase();
      if (!words.every((word) => text.includes(word))) continue;
      const controls = sections.get(section) ?? sections.set(section, new Map()).get(section);
      const label = context === section.label ? "" : context;
      if (!controls.has(control)) controls.set(control, { ...control, label, options: [] });
      controls.get(control).options.push(variable);
    }
    // The same search gives the same objects, which remember how far they are unfolded.
    if (this.lastSearch?.text !== words.join(" ")) {
      const found = [...sections].map(([{ label }, it]) => ({ label, controls: [...it.values()] }));
      this.lastSearch = { text: words.join(" "), found };
    }
    return this.lastSearch.found;
  }

  /** The first items and any that must show, and a button for more. */
  #paged(key, items, draw, mustShow = () => false) {
    const limit = this.#limits.get(key) ?? PAGE_SIZE;
    let spare = PAGE_SIZE;
    const shown = items.filter((item, place) => place < limit || (mustShow(item) && spare-- > 0));
    const drawn = shown.map(draw);
    if (shown.length === items.length) return drawn;
    const onclick = () => {
      this.#limits.set(key, 4 * limit);
      const before = new Set(this.options.keys());
      this.onChange();
      [...this.options].find(([variable]) => !before.has(variable))?.[1].focus();
    };
    const left = (items.length - shown.length).toLocaleString();
    return [...drawn, element("button", { class: "more", onclick }, `Show more (${left} left)`)];
  }

  #control(control, heading, unfolds, title = control.label) {
    const isOn = (variable) => this.values[variable] === 1;
    const draw = (variable) => this.#option(variable, control);
    const buttons = this.#paged(control, control.options, draw, isOn);
    if (control.one && !control.options.some(isOn)) buttons[0].tabIndex = 0;
    const role = control.one ? "radiogroup" : "group";
    const unfolded = control.options.filter((it) => unfolds && isOn(it) && this.options.has(it));
    const inner = unfolded.flatMap((variable) => {
      const label = this.catalogue.labels[variable];
      const controls = this.catalogue.controlsOf(variable);
      return controls.map((it, place) => this.#control(it, label, true, place ? "" : label));
    });
    return element(
      "div",
      { class: "control" },
      ...(title ? [element("h3", {}, title)] : []),
      element("div", { class: "tiles", role, "aria-label": title || heading }, ...buttons),
      ...inner,
    );
  }

  #option(variable, control) {
    const button =
      this.#buttons.get(variable) ??
      element(
        "button",
        {
          class: "option",
          role: control.one ? "radio" : "checkbox",
          "data-name": this.catalogue.names[variable],
          onclick: () => this.onClick(variable),
        },
        element("span", { class: "label" }, this.catalogue.labels[variable]),
        element("span", { class: "tag" }),
        element("span", { class: "note" }),
      );
    button.setAttribute("aria-checked", this.values[variable] === 1);
    button.setAttribute("aria-busy", true);
    button.tabIndex = control.one && !this.values[variable] ? -1 : 0;
    this.#buttons.set(variable, button);
    this.options.set(variable, button);
    return button;
  }

  /** Arrows move within a control and choose nothing, since a choice may open a dialog. */
  #moveFocus(event) {
    const step = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }[event.key];
    if (!step || event.altKey || !event.target.matches(".option")) return;
    const buttons = [...event.target.parentElement.children];
    buttons.at((buttons.indexOf(event.target) + step) % buttons.length).focus();
    event.preventDefault();
  }
}
