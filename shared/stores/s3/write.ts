import { open } from 'node:fs/promises';
import {
  AbortMultipartUploadCommand,
  CompleteMultipartUploadCommand,
  CopyObjectCommand,
  CreateMultipartUploadCommand,
  PutObjectCommand,
  type S3Client,
  UploadPartCommand,
  UploadPartCopyCommand,
} from '@aws-sdk/client-s3';
import pMap from 'p-map';
import type { ByteRange, StoredObject } from '../store.ts';
import { type Location, parseS3Uri } from './uri.ts';

const MAX_PARTS = 10_000;
const PARTS_AT_ONCE = 4;

type Part = Location & { readonly UploadId: string | undefined; readonly PartNumber: number };

/** Parts are sent as buffers, because the SDK cannot retry a request whose body is a stream. */
export async function uploadFile(client: S3Client, at: Location, path: string, partBytes: number): Promise<void> {
  const file = await open(path);
  try {
    const { size } = await file.stat();
    if (size <= partBytes) {
      await client.send(new PutObjectCommand({ ...at, Body: await file.readFile() }));
      return;
    }
    await inParts(client, at, size, partBytes, async (part, { start, end }) => {
      const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(end - start), 0, end - start, start);
      if (bytesRead < buffer.length) throw new Error(`${path} shrank while it was being uploaded.`);
      const { ETag, ChecksumCRC32 } = await client.send(
        new UploadPartCommand({ ...part, Body: buffer, ChecksumAlgorithm: 'CRC32' }),
      );
      return { ETag, ChecksumCRC32 };
    });
  } finally {
    await file.close();
  }
}

export async function copyObject(client: S3Client, at: Location, from: StoredObject, partBytes: number): Promise<void> {
  const { Bucket, Key } = parseS3Uri(from.uri);
  const CopySource = `${Bucket}/${Key.split('/').map(encodeURIComponent).join('/')}`;
  if (from.size <= partBytes) {
    await client.send(new CopyObjectCommand({ ...at, CopySource }));
    return;
  }
  await inParts(client, at, from.size, partBytes, async (part, { start, end }) => {
    const range = { CopySourceRange: `bytes=${start}-${end - 1}`, CopySourceIfMatch: `"${from.version}"` };
    const { CopyPartResult } = await client.send(new UploadPartCopyCommand({ ...part, CopySource, ...range }));
    return { ETag: CopyPartResult?.ETag, ChecksumCRC32: CopyPartResult?.ChecksumCRC32 };
  });
}

async function inParts(
  client: S3Client,
  at: Location,
  size: number,
  partBytes: number,
  sendPart: (part: Part, range: ByteRange) => Promise<{ ETag?: string; ChecksumCRC32?: string }>,
): Promise<void> {
  const step = Math.max(partBytes, Math.ceil(size / MAX_PARTS));
  const starts = Array.from({ length: Math.ceil(size / step) }, (_, index) => index * step);
  const { UploadId } = await client.send(new CreateMultipartUploadCommand({ ...at, ChecksumAlgorithm: 'CRC32' }));
  try {
    const Parts = await pMap(
      starts,
      async (start, index) => {
        const PartNumber = index + 1;
        const range = { start, end: Math.min(start + step, size) };
        return { PartNumber, ...(await sendPart({ ...at, UploadId, PartNumber }, range)) };
      },
      { concurrency: PARTS_AT_ONCE },
    );
    await client.send(new CompleteMultipartUploadCommand({ ...at, UploadId, MultipartUpload: { Parts } }));
  } catch (error) {
    // The first fault is the one to report.
    await client.send(new AbortMultipartUploadCommand({ ...at, UploadId })).catch(() => {});
    throw error;
  }
}
