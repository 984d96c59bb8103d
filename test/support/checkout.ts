import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, symlinkSync } from 'node:fs';
import path from 'node:path';

/** A repository with the working tree as its one commit. Building in it does not disturb this checkout. */
export function copyCheckout(folder) {
  const files = execFileSync('git', ['ls-files', '--cached', '--others', '--exclude-standard', '-z'], {
    encoding: 'utf8',
  })
    .split('\0')
    .filter(existsSync);
  mkdirSync(folder, { recursive: true });
  for (const file of files) cpSync(file, path.join(folder, file));
  const git = (...args) =>
    execFileSync('git', ['-c', 'user.name=Test', '-c', 'user.email=test@example.com', ...args], {
      cwd: folder,
      stdio: 'pipe',
    });
  git('init');
  git('add', '.');
  git('commit', '-m', 'Copy');
  return folder;
}

/** A copy that shares this checkout's packages. */
export function copyInstalled(folder) {
  symlinkSync(path.resolve('node_modules'), path.join(copyCheckout(folder), 'node_modules'), 'junction');
  return folder;
}
