import { encodeText, fromBase64 } from '../base/bytes.ts';
import { plural } from '../base/words.ts';
import { type Scenario, stepLink } from '../scenario/scenario.ts';
import { fileNamer } from './file-names.ts';
import { type Markup, markup } from './markup.ts';
import { reportPage } from './report-page.ts';

export interface Viewport {
  width: number;
  height: number;
}

export interface Shot extends Viewport {
  /** In base64. */
  png: string;
}

export interface StoryFrame {
  step: string;
  faults: string[];
  shots: Shot[];
}

/** One pass through a scenario. */
export interface Story {
  scenario: Scenario;
  frames: StoryFrame[];
  failure?: { step: string; reason: string };
  /** Where its steps open by link; none unless the app publishes it. */
  appUrl?: string;
}

export const DEFAULT_VIEWPORTS: Viewport[] = [
  { width: 1280, height: 800 },
  { width: 390, height: 800 },
];

/** `index.html`, and a `scenario--step--WxH.png` for each shot. */
export function storyboardFiles(stories: Story[]): Record<string, Uint8Array> {
  const files: Record<string, Uint8Array> = {};
  const nameFile = fileNamer();

  const card = ({ scenario, appUrl }: Story, { step, faults, shots }: StoryFrame, index: number): Markup => {
    const pictures = shots.map(({ width, height, png }) => {
      const file = nameFile([scenario.name, step, `${width}x${height}`], 'png');
      files[file] = fromBase64(png);
      return markup`<a href="${file}" style="flex: ${width / height}"><img src="${file}" width="${width}" height="${height}" loading="lazy" alt="${step} at ${width} by ${height}"></a>`;
    });
    return markup`<li><div class="shots">${pictures}</div>
<h3>${index + 1}. ${appUrl ? markup`<a href="${stepLink(appUrl, scenario.name, step)}">${step}</a>` : step}</h3>
<p>${scenario.steps[index]?.description}</p>${faults.map((fault) => markup`<span class="tag">${fault}</span>`)}</li>\n`;
  };

  const sections = stories.map((story) => {
    const { scenario, frames, failure } = story;
    return markup`<h2>${scenario.name}</h2><p>${scenario.description}</p>
${failure && markup`<p class="bad">Failed at “${failure.step}”: ${failure.reason}</p>`}
<ol class="cards">${frames.map((frame, index) => card(story, frame, index))}</ol>\n`;
  });
  const summary = `${plural(stories.length, 'scenario')}, ${plural(stories.flatMap(({ frames }) => frames).length, 'step')}`;
  return { 'index.html': encodeText(reportPage('Storyboard', summary, sections)), ...files };
}
