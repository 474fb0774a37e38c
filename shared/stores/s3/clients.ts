import { S3Client, type S3ClientConfig } from '@aws-sdk/client-s3';
import { RETRY_STRATEGY } from './backoff.ts';
import { addBucketOptions } from './bucket-options.ts';
import { type Access, explainError } from './errors.ts';
import { type Location, parseS3Uri } from './uri.ts';

const DEFAULTS = {
  retryStrategy: RETRY_STRATEGY,
  // The SDK waits for ever by default, and a stalled socket would use up the function's whole time.
  requestHandler: { connectionTimeout: 10_000, socketTimeout: 60_000, httpsAgent: { maxSockets: 256 } },
} satisfies S3ClientConfig;

const UNSIGNED = {
  credentials: { accessKeyId: '', secretAccessKey: '' },
  signer: { sign: async (request) => request },
} satisfies S3ClientConfig;

interface Call {
  readonly uri: string;
  readonly access: Access;
  readonly unsigned?: boolean | undefined;
}

/** Sends each request to its bucket's own region, and explains refusals. */
export class Clients {
  readonly #config: S3ClientConfig;
  readonly #clients = new Map<string, Promise<S3Client>>();
  readonly #regions = new Map<string, string>();

  constructor(config: S3ClientConfig) {
    this.#config = { ...DEFAULTS, ...config };
  }

  async call<T>({ uri, access, unsigned }: Call, send: (client: S3Client, at: Location) => Promise<T>): Promise<T> {
    const at = parseS3Uri(uri);
    const tried = this.#regions.get(at.Bucket);
    const client = await this.#client(tried, unsigned);
    try {
      return await send(client, at).catch(async (error) => {
        // The SDK can follow a redirect too, but forgets it, and would pay for it on every request.
        const region = error?.$response?.headers?.['x-amz-bucket-region'];
        if (!region || region === (await client.config.region())) throw error;
        this.#regions.set(at.Bucket, region);
        return send(await this.#client(region, unsigned), at);
      });
    } catch (error) {
      throw explainError(error, uri, access);
    }
  }

  #client(region: string | undefined, unsigned = false): Promise<S3Client> {
    const key = `${region} ${unsigned}`;
    const client =
      this.#clients.get(key) ?? createClient({ ...this.#config, ...(region && { region }), ...(unsigned && UNSIGNED) });
    this.#clients.set(key, client);
    return client;
  }
}

async function createClient(config: S3ClientConfig): Promise<S3Client> {
  // S3-compatible servers seldom have a host name for each bucket.
  const forcePathStyle = Boolean(config.endpoint ?? process.env.AWS_ENDPOINT_URL_S3 ?? process.env.AWS_ENDPOINT_URL);
  const client = new S3Client({ forcePathStyle, ...config });
  // With no region set, any will do: the first answer names the bucket's own.
  const hasRegion = await client.config.region().then(Boolean, () => false);
  return addBucketOptions(hasRegion ? client : new S3Client({ forcePathStyle, ...config, region: 'us-east-1' }));
}
