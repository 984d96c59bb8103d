import { isJsonObject, type JsonObject, tryParseJson } from '../../base/json.ts';

/** The calls or answers in a JSON-RPC body, which may be a batch; none in any other body. */
export function jsonRpcMessages(body: string | undefined): JsonObject[] {
  if (!body?.includes('"jsonrpc"')) return [];
  return [tryParseJson(body)]
    .flat()
    .filter((message): message is JsonObject => isJsonObject(message) && 'jsonrpc' in message);
}
