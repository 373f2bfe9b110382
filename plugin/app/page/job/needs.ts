// What a new set-up still lacks. The core names one thing at a time, and in the terms of a job file.
import type { SetupContents } from "@report/data/contents";
import type { Problem } from "../../host/messages";
import { isStockGuessed } from "./intake";
import type { JobFile } from "./job-file";
import { isEntryOf, type ToolEntry, toolEntries, toolLabel } from "./tools";

export interface Need {
  words: string;
  /** The `data-key` of the control that meets it. */
  key: string;
}

/** The starter says so in a comment. */
export function isUnitGuessed(job: JobFile): boolean {
  return job.get(["units"]) === undefined && /#.*The program declares no unit/.test(job.text);
}

/** Those whose size neither the job gives nor the core has found. */
function unsizedTools(job: JobFile, setup: SetupContents | undefined): ToolEntry[] {
  return toolEntries(job, setup).filter(
    (entry) =>
      ["diameter", "apt"].every((key) => job.get([...entry.path, key]) === undefined) &&
      !setup?.tools.some((tool) => isEntryOf(entry, tool)),
  );
}

/** In the order in which they are best met. */
export function needsOf(job: JobFile, setup: SetupContents | undefined, problem?: Problem): Need[] {
  const needs: Need[] = [];
  const lacks = (key: string) => problem !== undefined && job.get([key]) === undefined;
  const isUnfinished = problem?.lack !== undefined;
  const stated = problem?.lack === "material" && problem.stated;
  // The stock's guess is drawn from the path, so it looks right in either unit.
  if (isUnitGuessed(job) && isStockGuessed(job))
    needs.push({ words: "check the unit, as the program states none", key: "units" });
  if (problem?.text.includes("the job does not describe the machine's"))
    needs.push({ words: "choose the machine's rotary axes", key: "machine.kinematics.preset" });
  // Each tool may have a material of its own, so only the core knows whether the job needs one.
  if (lacks("material") && (isUnfinished || /^material:/m.test(job.text)))
    needs.push({
      words: `choose the material${stated ? ` (the program says ${stated})` : ""}`,
      key: "material",
    });
  if (lacks("stock") && isUnfinished && !setup?.stock.min.every((low) => low !== null))
    needs.push({ words: "give the stock", key: "stock" });
  if (isStockGuessed(job)) needs.push({ words: "check and confirm the stock", key: "stock" });
  const tools = isUnfinished ? unsizedTools(job, setup) : [];
  if (tools.length > 0) {
    const words = `give the diameter of ${tools.map(toolLabel).join(", ")}`;
    needs.push({ words, key: [...tools[0].path, "diameter"].join(".") });
  }
  return needs;
}
