import { build } from 'esbuild';
import type { Licenses } from './licenses.ts';

/** A module and all that it imports as one script, for the debugger to put into a page. */
export async function bundleScript(entry: string, licenses: Licenses): Promise<string> {
  const { outputFiles, metafile } = await build({
    entryPoints: [entry],
    bundle: true,
    minify: true,
    write: false,
    metafile: true,
  });
  licenses.add(Object.keys(metafile.inputs));
  return outputFiles[0]?.text ?? '';
}
