#!/usr/bin/env node
// Nothing is imported statically: on Node 20 merely loading SQLite's binding crashes the process.

const cli = new URL('../dist/node/cli.js', import.meta.url);

/** The rule of src/main/hosts/cli/language.ts, which cannot be loaded where these messages are needed. */
function speaksChinese() {
  const { LC_ALL, LC_MESSAGES, LANG } = process.env;
  const flag = / --language[ =](en|zh)\b/.exec(process.argv.join(' '))?.[1];
  const system = process.platform === 'win32' ? new Intl.DateTimeFormat().resolvedOptions().locale : '';
  return /^zh(?![a-z])/i.test(flag || LC_ALL || LC_MESSAGES || LANG || system);
}

function fail(en, zh) {
  console.error(speaksChinese() ? zh : en);
  process.exit(1);
}

async function runHere() {
  const { existsSync } = await import('node:fs');
  if (!existsSync(cli))
    fail(
      'feederdesk is not built yet. Run "npm install" in its folder.',
      'feederdesk 尚未构建。请在其目录中运行“npm install”。',
    );
  if (process.env.FEEDERDESK_RELAUNCHED && process.channel) {
    delete process.env.FEEDERDESK_RELAUNCHED;
    // A launcher killed outright cannot pass the signal on, and an orphan would keep the data folder locked.
    const die = () => process.kill(process.pid, 'SIGKILL');
    if (!process.connected) die();
    process.once('disconnect', die);
    process.channel.unref();
  }
  (await import('node:module')).enableCompileCache();
  await import(cli.href);
}

async function pinnedNode() {
  const { createRequire } = await import('node:module');
  try {
    return createRequire(import.meta.url).resolve(`node-${process.platform}-${process.arch}/bin/node`);
  } catch {
    return undefined;
  }
}

async function runInPinnedNode() {
  const node = process.env.FEEDERDESK_RELAUNCHED ? undefined : await pinnedNode();
  if (!node)
    fail(
      `feederdesk needs Node.js 22.18 or later; this is ${process.version}.`,
      `feederdesk 需要 Node.js 22.18 或更高版本；当前为 ${process.version}。`,
    );
  const { spawn } = await import('node:child_process');
  const { isatty } = await import('node:tty');
  const child = spawn(node, process.argv.slice(1), {
    stdio: ['inherit', 'inherit', 'inherit', 'ipc'],
    env: { ...process.env, FEEDERDESK_RELAUNCHED: '1' },
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    // A terminal sends Ctrl+C to both processes, and a second one would cut the orderly stop short.
    process.on(signal, () => (signal === 'SIGINT' && isatty(0)) || child.kill(signal));
  }
  child.on('error', (error) =>
    fail(`feederdesk could not start ${node}: ${error.message}`, `feederdesk 无法启动 ${node}（${error.code}）。`),
  );
  child.on('exit', (status, signal) => {
    if (!signal) process.exit(status);
    process.removeAllListeners(signal);
    process.kill(process.pid, signal);
  });
}

await (Number(process.versions.napi) >= 10 ? runHere() : runInPinnedNode());
