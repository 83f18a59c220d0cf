// Files and folders dropped anywhere on the window.

/** Calls `take` with a promise of the [file, name] of everything in each drop. */
export function onDrop(take) {
  const carriesFiles = (event) => event.dataTransfer?.types.includes("Files");
  const highlight = (on) => document.body.classList.toggle("dragging", on);

  function welcome(event) {
    if (!carriesFiles(event)) return;
    event.preventDefault();
    highlight(true);
  }

  addEventListener("dragenter", welcome);
  addEventListener("dragover", welcome);
  addEventListener("dragleave", (event) => event.relatedTarget || highlight(false));
  addEventListener("drop", (event) => {
    if (!carriesFiles(event)) return;
    event.preventDefault();
    highlight(false);
    const items = [...event.dataTransfer.items].filter((item) => item.kind === "file");
    take(Promise.all(items.map(filesOfItem)).then((lists) => lists.flat()));
  });
}

function filesOfItem(item) {
  const entry = item.webkitGetAsEntry();
  if (entry?.isDirectory) return filesOfFolder(entry);
  const file = item.getAsFile();
  return [[file, file.name]];
}

const isLitter = ({ name }) =>
  name.startsWith(".") || ["__MACOSX", "Thumbs.db", "desktop.ini"].includes(name);

async function filesOfFolder(folder) {
  const reader = folder.createReader();
  const entries = [];
  for (;;) {
    const batch = await new Promise((...settle) => reader.readEntries(...settle));
    if (batch.length === 0) break;
    entries.push(...batch.filter((entry) => !isLitter(entry)));
  }
  entries.sort((one, other) => (one.name < other.name ? -1 : 1));
  const lists = entries.map(async (entry) =>
    entry.isDirectory
      ? filesOfFolder(entry)
      : [[await new Promise((...settle) => entry.file(...settle)), entry.fullPath.slice(1)]]);
  return (await Promise.all(lists)).flat();
}
