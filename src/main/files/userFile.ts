import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { InputError } from '../../engine/common/inputError.ts';
import { text, type Text } from '../../engine/common/text.ts';
import { checkLimit } from '../../engine/formats/table/limits.ts';
import { WHOLE_FILE } from '../../engine/formats/table/table.ts';

const CHECK_PATH = text('Check the path.', '请检查路径。');
const FAULTS: Record<string, [cause: Text, cure: Text] | undefined> = {
  ENOENT: [text('There is no such file or folder.', '文件或目录不存在。'), CHECK_PATH],
  EISDIR: [text('It is a folder.', '这是一个目录。'), text('Name a file.', '请指定文件。')],
  EBUSY: [
    text('Another program has it open.', '该文件正被其他程序占用。'),
    text('Close it there, and try again.', '请在该程序中关闭此文件后重试。'),
  ],
  EEXIST: [
    text('It already exists.', '文件已存在。'),
    text('Choose another name, or add --force to replace it.', '请改用其他名称，或加上 --force 覆盖。'),
  ],
};

function fileFault(error: unknown, file: string): unknown {
  if (error instanceof InputError) return error.inFile(file);
  const { code } = error as NodeJS.ErrnoException;
  if (!code) return error;
  const [cause, cure] = FAULTS[code] ?? [
    text(`It cannot be opened (${code}).`, `无法打开该文件（${code}）。`),
    text(
      'Check the path and its permissions, and close any program that has it open.',
      '请检查路径和权限，并关闭正在使用它的程序。',
    ),
  ];
  return new InputError({ code: `file.${code}`, file, place: WHOLE_FILE, cause, cure });
}

/** A file that the user named. One past the size limit is refused before it is read. */
export function readUserFile(path: string): { name: string; bytes: Uint8Array } {
  try {
    checkLimit('bytes', statSync(path).size);
    return { name: path, bytes: readFileSync(path) };
  } catch (error) {
    throw fileFault(error, path);
  }
}

export function writeUserFile(path: string, content: string | Uint8Array, mayReplace = false): void {
  try {
    writeFileSync(path, content, { flag: mayReplace ? 'w' : 'wx' });
  } catch (error) {
    throw fileFault(error, path);
  }
}

/** The system's code for an error, such as `ENOSPC`, or else its message. */
export const codeOf = (error: unknown): string =>
  (error as NodeJS.ErrnoException).code ?? (error instanceof Error ? error.message : String(error));

export const isFileError = (error: unknown): boolean => error instanceof Error && 'syscall' in error;
