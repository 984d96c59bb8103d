import { build } from 'esbuild';

/** A module and all that it imports as one script, for the debugger to put into a page. */
export async function bundleScript(entry: string): Promise<string> {
  const { outputFiles } = await build({ entryPoints: [entry], bundle: true, minify: true, write: false });
  return outputFiles[0]?.text ?? '';
}
