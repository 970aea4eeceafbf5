import { printParseErrorCode, visit } from 'jsonc-parser';
import { InputError } from '../../common/inputError.ts';
import { text, type Text } from '../../common/text.ts';
import { quoted, type Path } from '../../site/fault.ts';

export const MAX_NESTING = 64;
const MAX_VALUES = 2_000_000;
/** The scanner builds a string piece by piece, so an escape costs as much memory as a value. */
const MAX_ESCAPES = 3_000_000;

const SYNTAX_CAUSES: Partial<Record<ReturnType<typeof printParseErrorCode>, Text>> = {
  CommaExpected: text('a comma is missing', '缺少逗号'),
  ColonExpected: text('a colon is missing', '缺少冒号'),
  CloseBraceExpected: text('a closing } is missing', '缺少 }'),
  CloseBracketExpected: text('a closing ] is missing', '缺少 ]'),
  PropertyNameExpected: text('a field name in double quotes is missing', '缺少带双引号的字段名'),
  ValueExpected: text('a value is missing', '缺少值'),
  UnexpectedEndOfString: text('a closing quote is missing', '缺少右引号'),
  InvalidEscapeCharacter: text('a backslash must be written twice', '反斜杠须写成两个'),
};

type Container = Record<string, unknown> | unknown[];

export const atLine = (line: number): Text => text(`line ${line}`, `第 ${line} 行`);

function refuse(code: string, line: number, cause: Text, cure: Text): never {
  throw new InputError({ code: `json.${code}`, place: atLine(line + 1), cause, cure });
}

function refuseSize(line: number): never {
  refuse(
    'tooLarge',
    line,
    text(
      `The file is past the limit of ${MAX_VALUES} values and ${MAX_ESCAPES} escaped characters.`,
      `文件超过 ${MAX_VALUES} 个值、${MAX_ESCAPES} 个转义字符的上限。`,
    ),
    text('Export a smaller part of the network.', '请只导出网络的一部分。'),
  );
}

function checkEscapes(source: string): void {
  let count = 0;
  for (let at = source.indexOf('\\'); at >= 0; at = source.indexOf('\\', at + 2))
    if (++count > MAX_ESCAPES) refuseSize(0);
}

/**
 * JSON as people edit it: comments and trailing commas pass, a field given twice does not, and a fault has its line.
 * `words` gives values to bare words, such as the NaN that Python writes.
 */
export function parseJson(source: string, words: Record<string, unknown> = {}): unknown {
  checkEscapes(source);
  const root: unknown[] = [];
  const open: Container[] = [root];
  let key = '';
  let count = 0;
  let isAfterWord = false;

  const add = (value: unknown, line: number): void => {
    if (++count > MAX_VALUES) refuseSize(line);
    const parent = open[open.length - 1];
    if (Array.isArray(parent)) parent.push(value);
    else if (key !== '__proto__') parent[key] = value;
    else Object.defineProperty(parent, key, { value, enumerable: true });
  };
  const begin = (container: Container, line: number): void => {
    add(container, line);
    if (open.push(container) > MAX_NESTING + 1)
      refuse(
        'tooDeep',
        line,
        text(`The JSON is nested more than ${MAX_NESTING} levels deep.`, `JSON 嵌套超过 ${MAX_NESTING} 层。`),
        text('Check that this is the right file.', '请确认文件是否正确。'),
      );
  };

  visit(
    source,
    {
      onObjectBegin: (_offset, _length, line) => begin({}, line),
      onArrayBegin: (_offset, _length, line) => begin([], line),
      onObjectEnd: () => void open.pop(),
      onArrayEnd: () => void open.pop(),
      onLiteralValue: (value, _offset, _length, line) => add(value, line),
      onObjectProperty(name, _offset, _length, line) {
        key = name;
        if (Object.hasOwn(open[open.length - 1], name))
          refuse(
            'duplicateField',
            line,
            text(`The field ${quoted(name)} is given twice.`, `字段 ${quoted(name)} 出现了两次。`),
            text('Remove one.', '请删除其中一个。'),
          );
      },
      onError(error, offset, length, line) {
        const token = source.slice(offset, offset + length);
        const name = printParseErrorCode(error);
        if (name === 'ValueExpected' && isAfterWord) return void (isAfterWord = false);
        if (token === '-' && 'Infinity' in words && source.startsWith('Infinity', offset + 1)) return;
        isAfterWord = Object.hasOwn(words, token);
        if (isAfterWord) return add(words[token], line);
        const cause = SYNTAX_CAUSES[name] ?? text(`${quoted(token)} is not expected`, `此处不应出现 ${quoted(token)}`);
        refuse(
          'syntax',
          line,
          text(`This is not valid JSON: ${cause.en}.`, `JSON 语法有误：${cause.zh}。`),
          text('Correct it, or check that the file is whole.', '请更正，或检查文件是否完整。'),
        );
      },
    },
    { allowTrailingComma: true },
  );
  return root[0];
}

/** For each path, the line of its field, or of the nearest enclosing value that the text has. */
function linesOf(source: string, paths: Path[]): number[] {
  const prefixes = paths.map((path) => path.map((_, end) => path.slice(0, end + 1).join('\0')));
  const lines = new Map<string, number | undefined>(prefixes.flat().map((prefix) => [prefix, undefined]));
  const note = (line: number, pathHere: () => Path): void => {
    const here = pathHere().join('\0');
    if (lines.has(here)) lines.set(here, line + 1);
  };
  visit(source, {
    onObjectBegin: (_offset, _length, line, _column, pathHere) => note(line, pathHere),
    onArrayBegin: (_offset, _length, line, _column, pathHere) => note(line, pathHere),
    onLiteralValue: (_value, _offset, _length, line, _column, pathHere) => note(line, pathHere),
  });
  return prefixes.map((own) => own.map((prefix) => lines.get(prefix)).findLast(Boolean) ?? 1);
}

/** Puts the line in front of the place of each fault that names a field of this text. */
export function withLines(error: InputError, source: string): InputError {
  const lines = linesOf(
    source,
    error.faults.map(({ path = [] }) => path),
  );
  return new InputError(
    error.faults.map((fault, index) => {
      if (fault.file || !fault.path?.length) return fault;
      const line = atLine(lines[index]);
      return { ...fault, place: text(`${line.en}, ${fault.place.en}`, `${line.zh}，${fault.place.zh}`) };
    }),
  );
}
