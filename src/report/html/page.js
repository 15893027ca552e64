// Shows one file at a time, and narrows the list and the cards by the filters. Without this script
// the page shows every file, one below the other.
/* global document, window */

const search = document.getElementById('search');
const filter = document.getElementById('filter');

const files = [...document.querySelectorAll('nav a')].map((link) => {
  const section = document.getElementById(link.hash.slice(1));
  const cards = [...section.querySelectorAll('article')].map((element) => ({
    element,
    tags: element.dataset.tags.split(' '),
    text: element.textContent.toLowerCase(),
  }));
  return { link, section, cards, name: link.firstChild.textContent.toLowerCase() };
});

/** Hides the file's cards that do not match, and says whether the file stays in the list. */
function narrow(file, words, tag) {
  const missing = words.filter((word) => !file.name.includes(word));
  for (const card of file.cards) {
    const hasTag = tag === '' || card.tags.includes(tag);
    card.element.hidden = !hasTag || !missing.every((word) => card.text.includes(word));
  }
  return (tag === '' && missing.length === 0) || file.cards.some((card) => !card.element.hidden);
}

function update() {
  const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
  const listed = new Set(files.filter((file) => narrow(file, words, filter.value)));
  const current =
    [...listed].find((file) => file.link.hash === window.location.hash) ?? [...listed][0];
  for (const file of files) {
    file.link.parentElement.hidden = !listed.has(file);
    file.link.setAttribute('aria-current', String(file === current));
    file.section.hidden = file !== current;
  }
  document.getElementById('count').textContent = `${listed.size} of ${files.length} files`;
  document.getElementById('empty').hidden = listed.size > 0;
  const main = document.querySelector('main');
  const first =
    words.length > 0 || filter.value
      ? current?.cards.find((card) => !card.element.hidden)
      : undefined;
  main.scrollTop = first ? first.element.offsetTop - main.clientHeight / 8 : 0;
}

search.addEventListener('input', update);
filter.addEventListener('change', update);
window.addEventListener('hashchange', update);
update();
