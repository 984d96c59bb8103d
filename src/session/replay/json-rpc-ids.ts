import { isSameScalar, stringifyJson } from '../../base/json.ts';
import { jsonRpcMessages } from '../../rules/endpoints/json-rpc.ts';
import type { HarBody } from '../har-entry.ts';

/** A recorded JSON-RPC answer with the ids of the live call, since a client drops an answer to any other id. */
export function withLiveIds(
  answer: HarBody,
  recordedBody: string | undefined,
  liveBody: string | undefined,
): HarBody {
  const [recorded, live] = [jsonRpcMessages(recordedBody), jsonRpcMessages(liveBody)];
  if (recorded.every(({ id }, index) => isSameScalar(id, live[index]?.id))) return answer;
  const answers = jsonRpcMessages(answer.text ?? undefined).map((each) => ({
    ...each,
    ...('id' in each && {
      id: live[recorded.findIndex(({ id }) => isSameScalar(id, each.id))]?.id ?? each.id,
    }),
  }));
  if (answers.length === 0) return answer;
  return { ...answer, text: stringifyJson(answer.text?.trimStart().startsWith('[') ? answers : answers[0]) };
}
