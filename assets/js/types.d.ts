// The shapes of what the scripts and the server pass around. Only the type checker reads this file.

type Texts = Record<string, string>; // by link key, in the server's spelling
type Id = { type?: string; action?: string; key: string };
type Output = { id: Id };
type Trigger = { prop_id: string; value: any };
type Handler = (element: any, event: any) => void;
type Figure = { data: any[]; layout: any };
type Handles = Partial<Record<"x" | "y", { key: string; factor: number }>>;
type Scene = { times: string[]; capacity: number; lanes: Lane[] };
type Lane = { label: string; totals: string[]; seats: number[][]; hops: number[][] }; // see Film, in Python
type Picture = { figure: Figure; handles: Handles; scene: Scene | null };
type PlotReport = { state: string; current: boolean; progress?: number; picture?: Picture };

type Prediction = { choice: number; right: number[] };

interface Lesson {
  key: string;
  title: string;
  step: number; // from 0
  steps: { id: string; question: string; choices: string[] }[];
}

interface Page {
  opening: number;
  title: string;
  lesson: Lesson | null;
  settings: Omit<Settings, "flags"> & { flags: string[] }; // those that it opens with
  defaults: Texts;
  buttons: Record<string, Texts>; // what each preset or option sets
  mostPins: number;
  linkFlags: string[];
  fields: Record<string, { name: string; stops: string[]; low: number; high: number; whole: boolean }>;
  hiddenWhen: Record<string, { key: string; values: string[] }>;
  equations: unknown;
}

interface Settings {
  opening: number;
  link: string; // to the view or lesson
  values: Texts;
  typed: Texts; // text in boxes that the server has not accepted
  editing: string | null; // the box that is being typed in
  typedAt: number;
  pins: Texts[];
  flags: Set<string>;
  language: string | null; // only if the link chose one
  enlarged: string | null;
  prediction: number | null;
}

interface Reply {
  number: number;
  plots: Record<string, PlotReport>;
  invalid: string[];
  sentenceIsFinal?: boolean;
  right?: number[]; // in a lesson, the choices that the model bears out
  notice?: string;
  pause: number | null; // seconds until it is worth asking again; null when all is final
  memory: object;
}

// The gate's last request, and the reply to it once that has come.
interface Exchange {
  number: number;
  opening: number;
  subject: string; // the settings that it is about
  question: string; // the same, and all else that it asks
  tries: number;
  at: number; // when it left, or when its reply came
  memory: object;
  reply?: Reply;
}

interface Plot {
  key: string;
  card: HTMLElement;
  report?: PlotReport;
  subject?: string; // the settings that the report is about
  picture?: Picture;
  version: number; // counts its pictures
  given?: string; // names the figure that the graph was last given
  byShortcut?: boolean;
  backdrop?: string;
  watched?: boolean;
  table?: string; // the link that its table is for
}

declare const dash_clientside: any, dash_component_api: any, DashRenderer: any, Plotly: any;
