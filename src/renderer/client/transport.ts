import { ref } from 'vue';
import type { Bridge, Reply } from '../../main/service/protocol.ts';
import { routedForTraining } from './training.ts';

declare global {
  interface Window {
    feederdesk?: Bridge;
  }
}

/** False from a call that got no answer until one that does. What is on screen may then be out of date. */
export const isConnected = ref(true);

/** Moves the token from the address to storage, so that it is not bookmarked or shown. */
function takeToken(): string {
  const url = new URL(location.href);
  const given = url.searchParams.get('token');
  if (given) {
    localStorage.setItem('token', given);
    url.searchParams.delete('token');
    history.replaceState(null, '', url);
  }
  return localStorage.getItem('token') ?? '';
}

function overHttp(token: string): Bridge {
  return {
    async call(request) {
      try {
        const response = await fetch('/api/call', {
          method: 'POST',
          headers: { Authorization: `Bearer ${token}`, 'Content-Type': 'application/json' },
          body: JSON.stringify(request),
        });
        if (response.status === 401) throw new Error('The token is not that of the running service.');
        const reply = (await response.json()) as Reply;
        isConnected.value = true;
        return reply;
      } catch (error) {
        isConnected.value = false;
        throw new UnreachableError({ cause: error });
      }
    },
    subscribe(listener) {
      const source = new EventSource(`/api/events?token=${encodeURIComponent(token)}`);
      let hasDropped = false;
      source.onmessage = (message) => listener(JSON.parse(message.data));
      source.onerror = () => (hasDropped = true);
      source.onopen = () => hasDropped && listener({ type: 'changed', subject: 'all' });
      return () => source.close();
    },
  };
}

export class UnreachableError extends Error {
  constructor(options: ErrorOptions) {
    super('The service did not answer.', options);
  }
}

export const transport: Bridge = routedForTraining(window.feederdesk ?? overHttp(takeToken()));
