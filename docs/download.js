// From file://, a browser ignores a link's `download` and shows the file. There a script beside it saves it.
function saveNotebook(name, text) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "application/x-ipynb+json" }));
  link.download = name;
  link.click();
}

document.addEventListener("click", (event) => {
  if (location.protocol !== "file:" || !event.target.matches(".download a")) return;
  event.preventDefault();
  const script = document.createElement("script");
  script.src = `${event.target.href}.js`;
  document.head.append(script);
});
