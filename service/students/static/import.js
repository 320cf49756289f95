// Shows how a roster is read. Only that reading has the button that imports it.

const [form, reading, failure] = ["upload", "reading", "failure"].map((id) => document.getElementById(id));
let asking = new AbortController();

function forget() {
  asking.abort();
  asking = new AbortController();
  reading.replaceChildren();
  failure.hidden = true;
}

async function read() {
  forget();
  if (!form.elements.file.files.length) return;
  const { signal } = asking;
  const body = new FormData(form);
  body.set("dry_run", "true");
  reading.textContent = "Reading the file…";
  let message = "The file could not be sent. If you have changed it, choose it again.";
  try {
    const headers = { "X-CSRF-Token": body.get("csrf_token") };
    const response = await fetch(form.action, { method: "POST", headers, body, signal });
    if (response.headers.get("content-type").startsWith("text/html")) {
      reading.innerHTML = await response.text();
      return;
    }
    message = (await response.json()).detail;
  } catch {
    if (signal.aborted) return;
  }
  forget();
  failure.textContent = message;
  failure.hidden = false;
}

form.addEventListener("input", forget);
form.addEventListener("change", read);
form.addEventListener("submit", (event) => {
  if (event.submitter?.name !== "dry_run") return;
  event.preventDefault();
  read();
});
