// The job's files with their roles, and how its program is to be read.
import { bar, button, element, signButton } from "@report/parts/dom";
import { number } from "@report/parts/units";
import { fileChooser } from "../drop";
import { isUnitGuessed } from "../job/needs";
import { fileName, type Role, roleOf, ROLES, withRole } from "../job/roles";
import { download } from "../keep/storage";
import { fields, type Form } from "./form";

const DIALECTS: [string, string][] = [
  ["", "Detect it"],
  ["fanuc", "Fanuc"],
  ["haas", "Haas"],
  ["siemens", "Sinumerik"],
  ["heidenhain", "Heidenhain"],
  ["linuxcnc", "LinuxCNC"],
  ["mach3", "Mach3"],
  ["grbl", "Grbl"],
  ["apt", "APT"],
];

function fileRow(form: Form, name: string, bytes: Uint8Array<ArrayBuffer>): HTMLElement {
  const { app } = form;
  const select = element(
    "select",
    { "aria-label": `Role of ${name}` },
    ...Object.entries(ROLES).map(([value, label]) => element("option", { value }, label)),
  );
  select.addEventListener("change", () => app.edit((job) => withRole(job, name, select.value as Role)));
  const remove = () =>
    app.edit(
      (job) => withRole(job, name, "other"),
      new Map([...(app.project?.files ?? [])].filter(([other]) => other !== name)),
    );
  return element(
    "li",
    {},
    button(
      { class: "link name", title: "Save this file" },
      () => download(fileName(name), bytes),
      element("bdi", {}, name),
    ),
    element("small", {}, `${number(bytes.length / 1000, 2)} kB`),
    form.live(select, () => (select.value = roleOf(form.job, name))),
    signButton("×", `Remove ${name}`, remove),
  );
}

export function filesCard(form: Form): HTMLElement {
  const files = () => [...(form.app.project?.files ?? [])];
  let [seen, version] = [form.app.project?.files, 0];
  const shape = () =>
    seen === form.app.project?.files ? version : ((seen = form.app.project?.files), ++version);
  const needsSpeed = () => /^rpm:/m.test(form.job.text);
  return element(
    "section",
    { id: "files", class: "card" },
    bar("Files", fileChooser(form.app, "Add files…")),
    form.part("", shape, () => [
      element("ul", "files", ...files().map(([name, bytes]) => fileRow(form, name, bytes))),
    ]),
    ...["program", "tool_table"].map((key) => form.slot([key])),
    form.part("", needsSpeed, () => [
      fields(
        form.select({ label: "Control", path: ["dialect"], rereads: true }, DIALECTS),
        form.select(
          {
            label: "Unit, if it states none",
            path: ["units"],
            rereads: true,
            isGuess: () => isUnitGuessed(form.job),
          },
          [
            ["", "Work it out"],
            ["mm", "mm"],
            ["inch", "inch"],
          ],
        ),
        needsSpeed() &&
          form.input({
            label: "Spindle speed, rpm",
            path: ["rpm"],
            usual: () => "needed",
            isGuess: () => form.job.get(["rpm"]) === undefined,
          }),
      ),
    ]),
  );
}
