// What the console says, beside the words of its panels.

const ENGLISH = {
  title: "LED Sign",
  otherLanguage: "한국어",
  signs: "Signs",
  history: "Commands",
  logOut: "Log out",
  token: "Token",
  tokenHint: "It is in the agent's config, under http. This browser will remember it.",
  logIn: "Log in",
  wrongToken: "That is not the token.",
  unreachable: "The agent does not answer.",
  unsure: "The agent does not answer, so this may or may not have been done.",
  notFound: "The agent has no such sign or group",
  troubles: {
    broker: "The MQTT broker is away. This console still works.",
    disk: "The state file cannot be saved, so a restart would lose what has changed.",
    agent: "The agent does not answer. What you see may be out of date.",
  },
  search: "Search by name, group or text",
  groups: "Groups",
  /** @type {(online: number, all: number) => string} */
  online: (online, all) => `${online} of ${all} online`,
  offline: "Offline",
  nothingFound: "No sign matches.",
  /** @type {(failed: number, all: number) => string} */
  someFailed: (failed, all) => `${failed} of ${all} signs did not take it.`,
  /** @param {number} count */
  someAway: (count) => `Signs that are offline (${count}) will get it when they are back.`,
  sample: "The dots are those of one of its signs.",
  values: "Values",
  valueName: "Name",
  value: "Value",
  set: "Set",
  frames: "Last frames",
  columns: ["Time", "Source", "To", "Command", "Result"],
  noCommands: "No command has come since the agent started.",
};

/** @typedef {typeof ENGLISH} ConsoleWords */

/** @type {ConsoleWords} */
const KOREAN = {
  title: "LED 전광판",
  otherLanguage: "English",
  signs: "전광판",
  history: "명령 기록",
  logOut: "로그아웃",
  token: "토큰",
  tokenHint: "에이전트 설정의 http 항목에 있습니다. 이 브라우저에 저장됩니다.",
  logIn: "로그인",
  wrongToken: "토큰이 맞지 않습니다.",
  unreachable: "에이전트가 응답하지 않습니다.",
  unsure: "에이전트가 응답하지 않아 실행 여부를 알 수 없습니다.",
  notFound: "그런 전광판이나 그룹이 없습니다",
  troubles: {
    broker: "MQTT 브로커와 연결이 끊겼습니다. 콘솔은 계속 쓸 수 있습니다.",
    disk: "상태 파일을 저장할 수 없어, 다시 시작하면 변경 내용이 사라집니다.",
    agent: "에이전트가 응답하지 않습니다. 지금 보이는 내용은 최신이 아닐 수 있습니다.",
  },
  search: "이름, 그룹, 문구로 검색",
  groups: "그룹",
  online: (online, all) => `${all}대 중 ${online}대 온라인`,
  offline: "오프라인",
  nothingFound: "해당하는 전광판이 없습니다.",
  someFailed: (failed, all) => `${all}대 중 ${failed}대가 받지 못했습니다.`,
  someAway: (count) => `오프라인인 ${count}대에는 다시 연결될 때 보냅니다.`,
  sample: "그룹의 전광판 하나를 보여 줍니다.",
  values: "값",
  valueName: "이름",
  value: "값",
  set: "설정",
  frames: "최근 프레임",
  columns: ["시각", "보낸 곳", "대상", "명령", "결과"],
  noCommands: "에이전트가 시작된 뒤 받은 명령이 없습니다.",
};

/** @param {string} language */
export const consoleWordsIn = (language) => (language === "ko" ? KOREAN : ENGLISH);
