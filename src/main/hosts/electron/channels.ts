export const CALL_CHANNEL = 'feederdesk:call';
export const EVENT_CHANNEL = 'feederdesk:event';
