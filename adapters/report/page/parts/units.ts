// Numbers with their units, metric or inch. The data is always metric.

export interface Quantity {
  metric: string;
  inch: string;
  /** Metric units in one inch unit. */
  ratio: number;
  /** Applies in both systems. */
  scale?: number;
  /** A metric value below this is numerical noise, and is shown as 0. */
  noise?: number;
}

const INCH = 25.4;
const POUND = 4.4482216152605;

export function unconverted(symbol: string): Quantity {
  return { metric: symbol, inch: symbol, ratio: 1 };
}

export const QUANTITIES = {
  length: { metric: "mm", inch: "in", ratio: INCH },
  fine: { metric: "µm", inch: "thou", ratio: INCH, noise: 0.005 },
  volume: { metric: "cm³", inch: "in³", ratio: 2.54 ** 3, scale: 1e-3 },
  feed: { metric: "mm/min", inch: "in/min", ratio: INCH },
  speed: { metric: "m/min", inch: "ft/min", ratio: 0.3048 },
  force: { metric: "N", inch: "lbf", ratio: POUND, noise: 1e-4 },
  torque: { metric: "N·m", inch: "lbf·ft", ratio: POUND * 0.3048 },
  power: { metric: "kW", inch: "hp", ratio: 0.74569987 },
  stress: { metric: "MPa", inch: "ksi", noise: 0.005, ratio: (1000 * POUND) / INCH ** 2 },
  pressure: { metric: "N/mm²", inch: "ksi", ratio: (1000 * POUND) / INCH ** 2 },
  stiffness: { metric: "N/mm", inch: "lbf/in", ratio: POUND / INCH },
  compliance: { metric: "µm/N", inch: "thou/lbf", ratio: INCH / POUND },
  probability: { ...unconverted("%"), scale: 100 },
  rpm: unconverted("rpm"),
  plain: unconverted(""),
} satisfies Record<string, Quantity>;

const DASH = "–";
export const NO_BREAK = "\u00a0";
const formats = new Map<number, Intl.NumberFormat>();

/** To this many significant digits, but never coarser than whole numbers. */
export function number(value: number, digits = 3): string {
  if (!Number.isFinite(value)) return DASH;
  if (value !== 0 && Math.abs(value) < 1e-6) return value.toExponential(1).replaceAll("-", "−");
  const decimals = value === 0 ? 0 : Math.max(digits - 1 - Math.floor(Math.log10(Math.abs(value))), 0);
  const format = formats.get(decimals) ?? new Intl.NumberFormat("en-US", { maximumFractionDigits: decimals });
  formats.set(decimals, format);
  return format.format(value || 0).replace("-", "−");
}

/** It is never broken over two lines. */
export function duration(seconds: number): string {
  return durationInWords(seconds).replaceAll(" ", NO_BREAK);
}

function durationInWords(seconds: number): string {
  if (seconds < 59.95) return `${number(seconds)} s`;
  const whole = Math.round(seconds);
  const minutes = Math.floor(whole / 60);
  if (minutes < 60) return `${minutes} min ${whole % 60} s`;
  return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

export function counted(count: number, noun: string): string {
  return `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
}

const BY_SYMBOL = new Map(Object.values<Quantity>(QUANTITIES).map((quantity) => [quantity.metric, quantity]));
const FIGURE = /[-−]?\d+(?:,\d{3})*(?:\.\d+)?/g;
/** One figure or several, as in "100 × 60" or "2 to 3", and their unit. */
const MEASURE = new RegExp(
  `(?<![\\w.,])((?:${FIGURE.source}(?: × | to | and ))*${FIGURE.source}) (mm/min|mm|µm|N·m|N|kW|MPa)(?![\\w/·²³])`,
  "g",
);

class Units {
  inch = false;
  private readonly listeners = new Set<() => void>();

  setInch(inch: boolean): void {
    this.inch = inch;
    for (const listener of this.listeners) listener();
  }

  /** Returns what stops it listening. */
  onChange(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  symbol(quantity: Quantity): string {
    return this.inch ? quantity.inch : quantity.metric;
  }

  convert(quantity: Quantity, value: number): number {
    return (value * (quantity.scale ?? 1)) / (this.inch ? quantity.ratio : 1);
  }

  bare(quantity: Quantity, value: number | null, digits?: number): string {
    if (Math.abs(value ?? NaN) < (quantity.noise ?? 0)) return "0";
    const shown = this.convert(quantity, value ?? NaN);
    return quantity === QUANTITIES.probability && shown < 1e-4 ? "< 0.0001" : number(shown, digits);
  }

  text(quantity: Quantity, value: number | null, digits?: number): string {
    const bare = this.bare(quantity, value, digits);
    return bare === DASH ? bare : `${bare} ${this.symbol(quantity)}`.trimEnd();
  }

  /** "Force, N" */
  titled(label: string, quantity: Quantity): string {
    return [label, this.symbol(quantity)].filter(Boolean).join(", ");
  }

  /** To the resolution of a control. */
  coordinate(millimetres: number): string {
    return this.convert(QUANTITIES.length, millimetres).toFixed(this.inch ? 4 : 3);
  }

  /** A sentence that the program wrote in metric only, with its measures converted. */
  prose(text: string): string {
    if (!this.inch) return text;
    return text.replace(MEASURE, (_, figures: string, symbol: string) => {
      const quantity = BY_SYMBOL.get(symbol) ?? QUANTITIES.plain;
      const converted = (digits: string) =>
        this.bare(quantity, Number(digits.replaceAll(",", "").replace("−", "-")));
      return `${figures.replace(FIGURE, converted)} ${quantity.inch}`;
    });
  }

  /** A sentence that the program wrote in both systems. */
  said({ text, inchText }: { text: string; inchText: string }): string {
    return this.inch ? inchText : text;
  }
}

export const units = new Units();
