import type { Api } from '../../api/api.ts';
import { codeOf } from '../../api/api-error.ts';
import type { Logins } from '../../api/logins.ts';
import {
  AddPushChannelDocument,
  ChannelsDocument,
  DeleteChannelDocument,
  type NotificationKind,
  SetChannelKindsDocument,
} from '../../generated/graphql.ts';
import { type DeviceStorage, storageName } from '../../state/device-storage.ts';
import { Observable } from '../../state/observable.ts';
import { UserFacingError } from '../../ui/forms/use-action.ts';
import { browserFacts, currentSubscription, hasPush, subscribeBrowser, unsubscribeBrowser } from './browser-push.ts';
import { deviceName, type PushRecord, repairOf } from './push-rules.ts';

const RECORD_KEY = 'push';

/** Keeps this browser's subscription and one user's push channel in step. */
export class DevicePush {
  /** Null while push is off on this device. */
  readonly record: Observable<PushRecord | null>;
  readonly #api: Api;
  readonly #logins: Logins;
  readonly #device: DeviceStorage;
  readonly #signal: AbortSignal;

  /** It works until `signal` aborts. */
  constructor(api: Api, logins: Logins, device: DeviceStorage, signal: AbortSignal) {
    this.#api = api;
    this.#logins = logins;
    this.#device = device;
    this.#signal = signal;
    this.record = new Observable(this.#read());
    addEventListener('storage', () => this.record.set(this.#read()), { signal });
  }

  /** Call it straight from a tap, or Safari does not ask for permission. */
  async turnOn(): Promise<void> {
    if ((await Notification.requestPermission()) !== 'granted')
      throw new UserFacingError('Push stays off, because notifications were not allowed.');
    await this.#exclusively(async () => {
      const { serverInfo } = await this.#request(ChannelsDocument);
      await this.#add(await subscribeBrowser(serverInfo.pushPublicKey), serverInfo.pushPublicKey);
    });
  }

  turnOff(): Promise<void> {
    return this.#exclusively(() => this.#turnOff());
  }

  /** Stops pushes without the server, which learns of it from the push service. It never rejects. */
  unsubscribe(): Promise<void> {
    return unsubscribeBrowser().catch(() => {});
  }

  /** Keeps the choice, for when this device's channel has to be put back. */
  rememberKinds(channelId: string, kinds: readonly NotificationKind[]): void {
    const record = this.#read();
    if (record?.channelId === channelId) this.#write({ ...record, kinds });
  }

  /** Ends another user's subscription, and puts back or ends push that was on. The next connection retries a failure. */
  async repair(): Promise<void> {
    if (hasPush()) await this.#exclusively(() => this.#repair()).catch(() => {});
  }

  async #repair(): Promise<void> {
    const record = this.#read();
    let subscription = await currentSubscription();
    if (subscription && subscription.endpoint !== record?.endpoint) {
      await unsubscribeBrowser();
      subscription = null;
    }
    if (!record) return;
    const { notificationChannels, serverInfo } = await this.#request(ChannelsDocument);
    const serverKey = serverInfo.pushPublicKey;
    const channel = notificationChannels.find(({ id }) => id === record.channelId);
    if (channel) this.rememberKinds(channel.id, channel.kinds);
    const repair = repairOf(record, {
      isPermitted: Notification.permission === 'granted',
      endpoint: subscription?.endpoint,
      serverKey,
      loginId: this.#logins.current.get()?.id,
      hasChannel: !!channel,
    });
    if (repair === 'turnOff') await this.#turnOff();
    else if (repair === 'resubscribe') await this.#add(await subscribeBrowser(serverKey), serverKey);
    else if (repair === 'add' && subscription) await this.#add(subscription, serverKey);
  }

  /** Makes the subscription a channel, in place of this device's earlier one. */
  async #add(subscription: PushSubscription, serverKey: string): Promise<void> {
    const earlier = this.#read();
    const loginId = this.#logins.current.get()?.id;
    const { endpoint } = subscription;
    const { p256dh = '', auth = '' } = subscription.toJSON().keys ?? {};
    // The earlier channel goes first, as the user may have no room for another.
    if (earlier && earlier.endpoint !== endpoint) await this.#deleteChannel(earlier.channelId);
    const input = { name: deviceName(browserFacts()), endpoint, p256dh, auth };
    const { addPushChannel: added } = await this.#request(AddPushChannelDocument, { input });
    const kinds = earlier?.kinds ?? added.kinds;
    if (kinds.join() !== added.kinds.join()) await this.#request(SetChannelKindsDocument, { id: added.id, kinds });
    this.#write({ channelId: added.id, endpoint, serverKey, loginId, kinds });
  }

  async #turnOff(): Promise<void> {
    const record = this.#read();
    if (record) await this.#deleteChannel(record.channelId);
    this.#write(null);
    await this.unsubscribe();
  }

  async #deleteChannel(id: string): Promise<void> {
    await this.#request(DeleteChannelDocument, { id }).catch((error: unknown) => {
      if (codeOf(error) !== 'NOT_FOUND') throw error;
    });
  }

  /** All tabs share the subscription. Wherever there is push there is HTTPS, and so there are Web Locks. */
  async #exclusively(work: () => Promise<void>): Promise<void> {
    await navigator.locks.request(storageName('push'), { signal: this.#signal }, work);
  }

  readonly #request: Api['request'] = (operation, variables) => this.#api.request(operation, variables, this.#signal);

  #read(): PushRecord | null {
    return this.#device.read(RECORD_KEY);
  }

  #write(record: PushRecord | null): void {
    // After logging out, nothing of the user may be stored again.
    if (this.#signal.aborted) return;
    this.#device.write(RECORD_KEY, record);
    this.record.set(record);
  }
}
