// Runs the solver away from the page, so that solving never freezes it. It follows solver.js.
/* global load, model */

let solver;
const { inputs } = model;

const calls = {
  async load() {
    solver = await load();
    return model;
  },

  solve: (fixing, near) => solver.solve(fixing, { near }),

  /** Each question is a literal to add to the fixing, or a whole other fixing. */
  costs(fixing, questions) {
    const tags = solver.prices(fixing, questions.filter(Number.isInteger)).values();
    return questions.map((item) =>
      Number.isInteger(item) ? tags.next().value : (solver.solve(item)?.cost ?? null),
    );
  },

  /** The variables that some choices would allow. An input that is wished for may be either. */
  offered: (variables) =>
    variables.filter((it) => solver.solve([it]) ?? solver.solve([it], { near: inputs })),

  obstacles(earlier, click) {
    const inTheWay = solver.conflict([click, ...earlier]).filter((item) => item !== click);
    const repairs = solver.repairs([click], earlier, { limit: 4 });
    if (repairs.length) return { inTheWay, repairs, needs: [] };
    const best = solver.solve([click], { near: inputs });
    let needs = inputs.filter((it) => best?.values[it] && it !== click);
    for (const input of needs) {
      const fewer = needs.filter((it) => it !== input);
      if (solver.solve([click, ...fewer])) needs = fewer;
    }
    return { inTheWay: [], repairs, needs };
  },
};

self.onmessage = async ({ data: { id, name, args } }) => {
  try {
    self.postMessage({ id, answer: await calls[name](...args) });
  } catch (error) {
    self.postMessage({ id, error: error.message });
  }
};
