/** For a pure function of objects that never change. */
export function rememberingLast<Given extends object, Answer>(
  compute: (given: Given) => Answer,
): (given: Given) => Answer {
  let last: Given | undefined;
  let answer: Answer;
  return (given) => {
    if (given !== last) {
      answer = compute(given);
      last = given;
    }
    return answer;
  };
}
