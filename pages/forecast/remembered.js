// What this browser keeps for next week's file. It only ever fills a gap, is marked where it does, and can be forgotten.

(() => {
  const { element, fieldText, lasting } = epifan;

  const LAYOUT = "choices-"; // each layout of a file is stored under its own name, which starts with this

  // Each kind is stored as one object, by the name of a place.
  const KINDS = {
    populations: { title: "Populations", describe: (name, people) => `${name}: ${fieldText(people)}` },
    locations: { title: "Codes for a hub", describe: (name, code) => `${name}: ${code}` },
    handovers: { title: "Answers for Outbreak", describe: (name, { beds }) => `${name.replace(/\/(\w+)$/, ", $1")}: ${fieldText(beds)} beds, and the rest` },
  };

  const entriesOf = (kind) => Object.entries(lasting.read(kind) ?? {}).filter(([, value]) => value);

  function get(kind, name) {
    return new Map(entriesOf(kind)).get(name) ?? null;
  }

  // An empty value forgets the name.
  function set(kind, name, value) {
    const others = entriesOf(kind).filter(([other]) => other !== name);
    const own = name && value ? [[name, value]] : [];
    lasting.write(kind, Object.fromEntries([...others, ...own]));
  }

  const layout = (name) => lasting.read(LAYOUT + name);

  const setLayout = (name, reading) => lasting.write(LAYOUT + name, reading);

  // Each group has a title, and for each thing in it a text and a function that forgets it.
  function groups() {
    const byPlace = Object.entries(KINDS).map(([kind, { title, describe }]) => ({
      title,
      things: entriesOf(kind).map(([name, value]) => ({ text: describe(name, value), forget: () => set(kind, name, null) })),
    }));
    const layouts = lasting.names().filter((name) => name.startsWith(LAYOUT) && lasting.read(name));
    const things = layouts.map((name) => ({ text: `Files like ${lasting.read(name).file ?? "an earlier one"}`, forget: () => lasting.write(name, null) }));
    return [...byPlace, { title: "How to read a file", things }].filter((group) => group.things.length);
  }

  const announce = () => dispatchEvent(new Event("epifan-forgotten"));

  function forget(kind, name) {
    set(kind, name, null);
    announce();
  }

  // A line for beside a value that came from here.
  function mark(text, onForget) {
    const button = element("button", { type: "button", onclick: onForget }, "Forget");
    return element("p", { className: "remembered" }, `${text} `, button);
  }

  function showAll() {
    const list = element("div", { className: "things" });
    const forgetting = (things) => () => {
      things.forEach((thing) => thing.forget());
      announce();
      fill();
      dialog.querySelector(".close").focus();
    };
    const row = (thing) => {
      const button = element("button", { ariaLabel: `Forget ${thing.text}`, onclick: forgetting([thing]) }, "Forget");
      return element("li", {}, element("span", {}, thing.text), button);
    };
    function fill() {
      const found = groups();
      const sections = found.flatMap(({ title, things }) => [element("h3", {}, title), element("ul", {}, ...things.map(row))]);
      const all = element("button", { onclick: forgetting(found.flatMap((group) => group.things)) }, "Forget all of it");
      list.replaceChildren(...(found.length ? [all, ...sections] : [element("p", {}, "Nothing is remembered.")]));
    }
    fill();
    const title = "Remembered in this browser";
    const about = element("p", {}, "These are kept for your next file, and used only where it does not say otherwise.");
    const dialog = epifan.showDialog("all-remembered", title, element("h2", {}, title), about, list);
  }

  epifan.remembered = { get, set, forget, layout, setLayout, mark, isEmpty: () => !groups().length };
  epifan.actions.anywhere.remembered = showAll;
})();
