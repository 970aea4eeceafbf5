import { orderChannelsOf, type OrderChannel } from '../../../engine/realtime/orderChannels.ts';
import { currentSite } from '../../store/sites.ts';
import { isLoopback } from '../../telemetry/iec104/peers.ts';
import type { Context } from '../core/context.ts';
import { idInput, operation, signatureFields } from '../core/operation.ts';
import {
  confineStation,
  pageSettingsSchema,
  savePageSettings,
  stationSettingsOf,
  stationSwitchesOf,
  type StationSettings,
} from './settings.ts';
import type { StationStatus } from './siteStation.ts';
import { stationsOf } from './stations.ts';

export interface StationView extends Pick<StationSettings, 'host' | 'allowedPeers'> {
  /** As `station.configure` takes them. */
  settings: Omit<StationSettings, 'host' | 'allowedPeers'>;
  isLoopback: boolean;
  /** It was switched on in another data folder, and is off here until it is switched on again. */
  isElsewhere: boolean;
  channels: OrderChannel[];
  /** Null while it is off. */
  status: StationStatus | null;
}

function viewOf(context: Context, siteId: number): StationView {
  const channels = orderChannelsOf(currentSite(context.db, siteId));
  const { host, allowedPeers, ...settings } = stationSettingsOf(context, siteId);
  const status = stationsOf(context).statusOf(siteId);
  const { isElsewhere = false } = stationSwitchesOf(context).get(siteId) ?? {};
  return { settings, host, allowedPeers, isLoopback: isLoopback(host), isElsewhere, channels, status };
}

async function applied(context: Context, siteId: number): Promise<StationView> {
  await stationsOf(context).matchSettings();
  return viewOf(context, siteId);
}

const signedFields = { siteId: idInput, ...signatureFields };

export const stationOperations = {
  'station.get': operation({ siteId: idInput }, (context, { siteId }) => viewOf(context, siteId)),
  'station.configure': operation(
    { ...signedFields, settings: pageSettingsSchema },
    (context, { siteId, settings, ...by }) => {
      savePageSettings(context, siteId, settings, by);
      return applied(context, siteId);
    },
  ),
  /** Takes the station back to this computer alone. */
  'station.confine': operation(signedFields, (context, { siteId, ...by }) => {
    confineStation(context, siteId, by);
    return applied(context, siteId);
  }),
};
