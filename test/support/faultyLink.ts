import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';

export type LinkFault = 'none' | 'dropped' | 'silent' | 'exception' | 'trickle';

interface FaultyLink {
  port: number;
  fault: LinkFault;
  /** The function code of every request so far, and how many connections carried them. */
  functions: Set<number>;
  connections: number;
  close: () => Promise<void>;
}

const SERVER_DEVICE_FAILURE = 4;

/** A loopback relay in front of a Modbus server on loopback, which breaks on demand. */
export async function faultyLink(serverPort: number): Promise<FaultyLink> {
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (client) => {
    link.connections++;
    const device = connect({ host: '127.0.0.1', port: serverPort, noDelay: true });
    for (const socket of [client, device]) {
      sockets.add(socket);
      socket.on('error', () => socket.destroy());
      socket.on('close', () => [client, device].forEach((end) => sockets.delete(end.destroy())));
    }
    client.on('data', (request: Buffer) => {
      link.functions.add(request[7]);
      const refusal = [request[0], request[1], 0, 0, 0, 3, request[6], request[7] | 0x80, SERVER_DEVICE_FAILURE];
      if (link.fault === 'dropped') client.resetAndDestroy();
      else if (link.fault === 'exception') client.write(Buffer.from(refusal));
      else if (link.fault !== 'silent') device.write(request);
    });
    device.on('data', async (reply: Buffer) => {
      if (link.fault !== 'trickle') return void client.write(reply);
      for (const byte of reply) await new Promise((sent) => client.write(Buffer.of(byte), () => setTimeout(sent, 1)));
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const link: FaultyLink = {
    port: (server.address() as AddressInfo).port,
    fault: 'none',
    functions: new Set(),
    connections: 0,
    close: async () => {
      for (const socket of sockets) socket.destroy();
      await new Promise((closed) => server.close(closed));
    },
  };
  return link;
}
