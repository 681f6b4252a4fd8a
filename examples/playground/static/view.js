// The parts of the page that answers become. Text only ever enters as a text node,
// so nothing in a program or a message is markup.

export function element(tag, className, ...children) {
  const e = document.createElement(tag);
  e.className = className;
  e.append(...children);
  return e;
}

export function button(className, onclick, ...children) {
  return Object.assign(element('button', className, ...children), { type: 'button', onclick });
}

const tone = problem => problem.warning ? 'warning' : 'error';

// The text, with a mark around each problem. Where two overlap, the first has the overlap.
export function underlined(text, problems) {
  const parts = [];
  let done = 0;
  text += ' '; // for a problem at the very end, and so that a last empty line has a height
  for (const problem of problems.filter(p => p.line).sort((a, b) => a.start - b.start || a.end - b.end)) {
    const start = Math.max(problem.start, done), end = Math.max(problem.end, problem.start + 1);
    if (start >= end) continue;
    parts.push(text.slice(done, start), element('mark', tone(problem), text.slice(start, end)));
    done = end;
  }
  return [...parts, text.slice(done)];
}

// A row for each problem. One that has a place calls select when it is chosen.
export function problemRows(problems = [], select) {
  return problems.map(problem => {
    const className = `row ${tone(problem)}`;
    const text = [problem.message, ...(problem.notes ?? []).map(note => element('small', '', note))];
    if (!problem.line) return element('div', className, ...text);
    return button(className, () => select(problem), element('b', '', `line ${problem.line} `), ...text);
  });
}

// A row for each typing, which calls derive when it is chosen.
export function typingRows(bindings = [], derive) {
  return bindings.flatMap(({ name, typings }, binding) => typings.map((text, typing) => {
    const row = button('row', () => derive(name, binding, typing), element('b', '', typing ? 'or' : name), typing ? ' ' : ' : ', text);
    row.title = 'Show the derivation';
    return row;
  }));
}

// A derivation that folds, with so many levels open. A level is built when it is first opened.
export function tree(rule, openLevels) {
  const line = [element('b', '', rule.name), ' ', rule.judgement];
  if (!rule.premises) return element('div', 'leaf', ...line);
  const node = element('details', '', element('summary', '', ...line));
  const fill = () => {
    if (node.children.length === 1) node.append(...rule.premises.map(premise => tree(premise, openLevels - 1)));
  };
  node.ontoggle = fill;
  node.open = openLevels > 0;
  if (node.open) fill();
  return node;
}
