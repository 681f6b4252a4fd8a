// Each edit ends all the work under way, and after a pause asks every question again.
// The cursor and derivations have runners of their own, so a slow verdict holds up neither.

import { Runner, engines } from './runner.js';
import { element, problemRows, tree, typingRows, underlined } from './view.js';

const summaries = {
  liquid: 'refinements and their arms',
  rank2: 'principal typings',
  setunify: 'the same, by set unification',
  gradual: 'rank 2 with dyn',
};
const verdicts = {
  safe: 'A checker accepted the proof.',
  unsafe: 'The failure was replayed.',
  unknown: 'Neither a proof nor a failure was found.',
};
const pause = 250; // milliseconds after an edit

const byId = id => document.getElementById(id);
const source = byId('source'), engine = byId('engine'), examples = byId('examples'), status = byId('status');
const runners = { analysis: new Runner(), cursor: new Runner(), derivation: new Runner() };
let problems = {}; // by the part of the page that lists them
let editTimer, cursorTimer;

function show(id, ...children) {
  byId(id).querySelector('.body').replaceChildren(...children);
  byId(id).ariaBusy = false;
}

function underline() {
  const shown = ['syntax', engine.value, engine.value === 'liquid' && 'verdict'].flatMap(id => problems[id] ?? []);
  byId('marks').replaceChildren(...underlined(source.value, shown));
}

function list(id, found) {
  problems[id] = found;
  underline();
  return problemRows(found, ({ start, end }) => {
    source.focus();
    source.setSelectionRange(start, end);
  });
}

function showTypes(name, answer) {
  const rows = [...typingRows(answer.bindings, (...which) => derive(name, ...which)), ...list(name, answer.problems)];
  show(name, ...rows.length ? rows : [element('p', 'quiet', 'Nothing is defined.')]);
}

function showVerdict({ verdict, counterexample = [], problems: found }) {
  if (!verdict) { // the reason is listed already, unless it is one with no place
    show('verdict', element('p', 'quiet', 'There is no verdict.'), ...list('verdict', found?.filter(p => !p.line)));
    return;
  }
  show('verdict',
    element('p', '', element('span', `verdict ${verdict}`, verdict), ' ', verdicts[verdict]),
    ...counterexample.map(line => element('div', 'row counterexample', line)),
    ...list('verdict', found));
}

async function analyse() {
  saveLink();
  const ask = (what, name) => runners.analysis.ask({ ask: what, engine: name, source: source.value });
  const syntax = await ask('syntax');
  if (!syntax) return;
  status.textContent = 'working…';
  byId('syntax').replaceChildren(...list('syntax', syntax.problems));
  for (const part of ['rank2', 'setunify', 'gradual', 'verdict', 'liquid']) { // the slowest last
    const answer = part !== 'verdict' ? await ask('types', part) : syntax.problems ? {} : await ask('verdict');
    if (!answer) return;
    if (part === 'verdict') showVerdict(answer);
    else showTypes(part, answer);
  }
  status.textContent = 'done';
}

function edited(delay) {
  Object.values(runners).forEach(runner => runner.cancel());
  problems = {};
  underline();
  byId('derivation').hidden = true;
  byId('cursor').textContent = '';
  if (status.textContent !== 'loading the engines…') status.textContent = 'working…';
  for (const id of [...Object.keys(summaries), 'verdict']) byId(id).ariaBusy = true;
  clearTimeout(editTimer);
  editTimer = setTimeout(analyse, delay);
}

function cursorMoved() {
  clearTimeout(cursorTimer);
  cursorTimer = setTimeout(async () => {
    const answer = await runners.cursor.ask({ ask: 'cursor', engine: engine.value, source: source.value, offset: source.selectionStart });
    if (answer) byId('cursor').textContent = answer.cursor ?? '';
  }, pause / 2);
}

async function derive(name, bound, binding, typing) {
  const card = byId('derivation'), title = card.querySelector('h2');
  title.replaceChildren(`Derivation of ${bound} `, element('small', '', `by ${name}`));
  show('derivation', element('p', 'quiet', 'working…'));
  card.hidden = false;
  title.focus();
  const answer = await runners.derivation.ask({ ask: 'derivation', engine: name, source: source.value, binding, typing });
  if (answer) show('derivation', ...answer.tree ? [tree(answer.tree, 3)] : [], ...list('derivation', answer.problems));
}

// The program is in the link's fragment, which a browser never sends to the host.
function saveLink() {
  history.replaceState(null, '', `#${new URLSearchParams({ engine: engine.value, program: source.value })}`);
}

function load(text, name) {
  source.value = text;
  if (Object.hasOwn(summaries, name)) engine.value = name;
  edited(0);
}

function loadLink() {
  const link = new URLSearchParams(location.hash.slice(1));
  if (!link.has('program')) return false;
  examples.value = '';
  load(link.get('program'), link.get('engine'));
  return true;
}

async function share() {
  saveLink();
  try {
    await navigator.clipboard.writeText(location.href);
    status.textContent = 'the link is copied';
  } catch {
    status.textContent = 'the link is in the address bar';
  }
}

async function offerExamples() {
  const programs = await (await fetch('programs.json')).json();
  for (const { name, text } of programs) examples.add(new Option(text.match(/^\(\* (.*?) \*\)/)[1], name));
  examples.onchange = () => {
    const chosen = programs.find(({ name }) => name === examples.value);
    if (chosen) load(chosen.text, chosen.name.match(/-(\w+)\.ml$/)[1]);
  };
}

for (const [name, summary] of Object.entries(summaries)) {
  engine.add(new Option(name));
  const card = element('section', 'card', element('h2', '', `${name} `, element('small', '', summary)), element('div', 'body'));
  card.id = name;
  byId('derivation').before(card);
}
source.oninput = () => {
  examples.value = '';
  edited(pause);
  cursorMoved();
};
document.onselectionchange = () => {
  if (document.activeElement === source) cursorMoved();
};
engine.onchange = () => {
  underline();
  saveLink();
  cursorMoved();
};
byId('share').onclick = share;
onhashchange = loadLink;
engines.catch(() => { status.textContent = 'the engines cannot be loaded'; });

const linked = loadLink();
await offerExamples();
if (!linked && !source.value) {
  examples.selectedIndex = 1;
  examples.onchange();
}
