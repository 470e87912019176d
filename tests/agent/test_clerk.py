"""A clerk keeps notices in the console, in Chromium against a real agent."""

import csv
import io
from pathlib import Path

import pytest
from playwright.async_api import expect

from tests.support.browser import grave_findings
from tests.support.configured import Configured
from tests.support.console import button, log_in, shot
from tests.support.http import TOKEN
from tests.support.site import HOST, free_port, until

FRIDAY = "2027-01-08T15:00+09:00"
HEADER = "문구\t시작\t종료\t요일\t시간\t색상\t담당\r\n"
TWENTY = [
    "단수 안내\t2027. 1. 12.\t2027. 1. 12.\t\t09:00~17:00\t빨강\t시설",
    "승강기 점검\t2027. 1. 11.\t2027. 1. 15.\t평일\t9시~11시\t노랑\t시설",
    "분리수거\t\t\t화,토\t18:00-22:00\t초록\t",
    "소독\t01/02/2027\t\t\t\t\t",
    "송년 인사\t2026-12-28\t2026-12-31\t\t\t\t",
    *(f"공지 {day}\t2027-02-{day:02}\t2027-02-{day:02}\t\t\t\t" for day in range(1, 16)),
]


@pytest.fixture
async def estate(site):
    estate, port = Configured(site), free_port()
    config = {
        "http": {"port": port, "token": TOKEN},
        "sign_defaults": {"timezone": "Asia/Seoul", "country": "KR", "poll_interval": 0.3},
        "presets": {
            "flood": {
                "label": "호우경보",
                "alert": {"id": "flood", "text": "호우경보", "duration": 0},
            },
            "closed": {"label": "휴무", "text": "휴무"},
            "exam": {"label": "시험", "slides": ["시험 중"]},
            "break": {"label": "방학", "slides": ["방학 중"]},
        },
        "signs": {
            "gate": {"name": "정문", "groups": "all", "base_text": "어서 오세요"},
            "back": {"name": "후문", "groups": "all"},
        },
    }
    estate.url = f"http://{HOST}:{port}/"
    return await estate.start(config, at=FRIDAY)


async def paste(page, box, text):
    await page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    await page.evaluate("(text) => navigator.clipboard.writeText(text)", text)
    await box.focus()
    await page.keyboard.press("Control+V")


async def add(page, place, text):
    await button(page, "Add a notice").click()
    await page.get_by_label(f"Row {place}: Text").fill(text)


def slides(estate, sign="gate"):
    return [one["text"] for one in estate.client.state(sign).get("slides", ())]


async def test_twenty_pasted_notices_are_mended_foreseen_and_come_true(estate, page):
    await log_in(page, estate.url)
    await button(page, "한국어").click()
    await page.get_by_role("link", name="정문").click()
    await page.get_by_role("link", name="날짜별 공지").click()
    await paste(page, page.get_by_label("엑셀에서"), HEADER + "\r\n".join(TWENTY) + "\r\n")
    phases = page.locator(".rows .kind")
    await expect(phases).to_have_text(["대기"] * 3 + ["오류", "종료"] + ["대기"] * 15)
    await expect(page.get_by_text("담당")).to_be_visible()
    await button(page, "전광판에 보내기").click()
    await expect(page.get_by_text("표시된 칸 1개")).to_be_visible()
    await expect(page.get_by_label("4행: 시작", exact=True)).to_be_focused()
    await expect(page.locator(".wrong")).to_contain_text("어느 날인지 분명하지 않습니다")
    assert slides(estate) == []
    await page.get_by_label("날짜", exact=True).fill("2027-01-12")
    await page.get_by_label("시각").fill("12:00")
    await expect(page.locator(".showing")).to_have_text("어서 오세요 | 단수 안내")
    for scheme in ("light", "dark"):
        await page.emulate_media(color_scheme=scheme)
        assert await grave_findings(page) == []

    await page.get_by_label("4행: 시작", exact=True).fill("2027-02-01")
    await page.emulate_media(color_scheme="light")
    await page.evaluate("scrollTo(0, 0)")
    await shot(page, "clerk")
    await page.emulate_media(color_scheme="dark")
    await page.reload()  # loses nothing
    await button(page, "전광판에 보내기").dblclick()
    await expect(page.get_by_text("전광판에 이 표가 들어 있습니다.")).to_be_visible()
    await until(lambda: len(slides(estate)) == 20)
    await page.set_viewport_size({"width": 360, "height": 1400})
    await shot(page, "clerk-phone")
    assert await page.evaluate("document.documentElement.scrollWidth") == 360
    await estate.shows("gate", "어서 오세요")
    estate.set_clock("2027-01-12T12:00+09:00")
    await estate.shows("gate", "단수 안내")
    await expect(phases.first).to_have_text("표시 중")
    estate.set_clock("2027-01-12T17:00+09:00")
    await until(lambda: estate.client.state()["showing"] == "어서 오세요")


async def test_rows_are_renewed_moved_removed_and_make_the_round_trip_as_csv(estate, page):
    texts = ["=1+1", "007", 'Say "hi", all']
    old = {"from": "2026-12-28", "until": "2026-12-31"}
    listed = [{"text": texts[0], "during": old}, {"text": texts[1]}, {"text": texts[2]}]
    await estate.client.ask("gate/set", {"slides": listed})
    await log_in(page, f"{estate.url}#/groups/all/notices")
    await expect(page.get_by_text("have different tables")).to_be_visible()
    await button(page, "Row 1: Renew").click()
    await expect(page.get_by_label("Row 1: Until")).to_have_value("2027-01-11")
    await button(page, "Row 1: Move down").press("Enter")
    await page.keyboard.press("Enter")
    await button(page, "Row 1: Remove").dblclick()
    await expect(page.locator(".rows li")).to_have_count(2)
    await button(page, "Undo").click()
    await button(page, "Send to the sign").click()
    wanted = [*texts[1:], texts[0]]
    await until(lambda: slides(estate) == slides(estate, "back") == wanted)

    async with page.expect_download() as coming:
        await button(page, "Download as CSV").click()
    saved = Path(await (await coming.value).path()).read_bytes()
    rows = list(csv.reader(io.StringIO(saved.decode("utf-8-sig"))))
    assert saved.startswith(b"\xef\xbb\xbf")
    assert [row[0] for row in rows[1:]] == ["'007", texts[2], "'=1+1"]
    await add(page, 4, "Left out")
    file = {"name": "a.csv", "mimeType": "text/csv", "buffer": saved}
    await page.locator("input[type=file]").set_input_files(file)
    await expect(page.get_by_text("The sign has this table.")).to_be_visible()


async def test_two_clerks_do_not_overwrite_each_other_in_silence(estate, page):
    other = await page.context.new_page()
    await log_in(page, f"{estate.url}#/signs/gate/notices")
    await add(page, 1, "Mine")
    await other.goto(page.url)
    await add(other, 1, "Theirs")
    await page.route(
        "**/notices", lambda way: way.abort() if way.request.method == "GET" else way.fallback()
    )
    await button(other, "Send to the sign").click()
    await until(lambda: slides(estate) == ["Theirs"])
    await button(page, "Send to the sign").click()  # it has not heard of theirs
    await expect(page.get_by_text("choose whose to keep")).to_be_visible()
    await page.unroute("**/notices")
    await expect(page.locator(".conflict")).to_contain_text("Theirs")
    assert slides(estate) == ["Theirs"]
    await button(page, "Keep mine, to replace theirs").click()
    await button(page, "Send to the sign").click()
    await expect(other.get_by_label("Row 1: Text")).to_have_value("Mine")

    await add(page, 2, "More")
    await estate.site.restart_agent()  # is nobody's change
    await expect(page.get_by_text("Not sent yet.")).to_be_visible()
    for _ in range(2):
        await page.wait_for_event("response", lambda one: one.url.endswith("/notices"))
    await button(page, "Send to the sign").click()
    await until(lambda: slides(estate) == ["Mine", "More"])


async def test_a_preset_is_one_button_and_another_ends_it(estate, page):
    await estate.client.ask("gate/set", {"text": "공사 중"})
    await log_in(page, f"{estate.url}#/signs/gate/notices")
    await button(page, "호우경보").click()
    await estate.shows("gate", "호우경보")
    await button(page, "End: 호우경보").click()
    await estate.shows("gate", "공사 중")
    await button(page, "휴무").click()
    await estate.shows("gate", "휴무")
    await button(page, "End: 휴무").click()
    await estate.shows("gate", "어서 오세요")
    await button(page, "Undo: 공사 중").click()
    await estate.shows("gate", "공사 중")


async def test_a_preset_asks_before_its_list_replaces_a_clerks_table(estate, page):
    await estate.client.ask("gate/set", {"slides": ["급식", "졸업식"]})
    await log_in(page, f"{estate.url}#/signs/gate/notices")
    await button(page, "시험").click()
    await expect(page.get_by_role("dialog")).to_contain_text("(2)")
    await button(page, "Cancel").click()
    assert slides(estate) == ["급식", "졸업식"]
    await button(page, "시험").click()
    await button(page, "Replace the table").click()
    await until(lambda: slides(estate) == ["시험 중"])
    await expect(button(page, "End: 시험")).to_be_enabled()
    await button(page, "방학").click()  # nothing is lost, so nothing is asked
    await until(lambda: slides(estate) == ["방학 중"])


async def test_a_notice_that_is_ended_and_brought_back_is_in_the_table_again(estate, page):
    await estate.client.ask("gate/set", {"slides": ["A", "B", "C"]})
    await log_in(page, f"{estate.url}#/signs/gate")
    await button(page, "End: B").click()
    await until(lambda: slides(estate) == ["A", "C"])
    await estate.client.ask("gate/set", {"slide": {"id": "3", "text": "C, mended"}})
    await button(page, "Undo: B").click()
    await until(lambda: slides(estate) == ["A", "B", "C, mended"])
    await estate.client.ask("gate/set", {"slides": []})
    await until(lambda: slides(estate) == [])


async def test_the_composer_gives_a_slide_its_dates_and_hours(estate, page):
    await log_in(page, f"{estate.url}#/signs/gate")
    await page.get_by_role("textbox", name="Text").fill("Lunch")
    await page.get_by_text("Dates and hours").click()
    await page.get_by_label("Time", exact=True).fill("11:30-13:00")
    await page.get_by_label("Until", exact=True).fill("2027-01-31")
    await expect(button(page, "Show")).to_be_disabled()
    await button(page, "Add slide").click()
    await expect(page.locator(".notices .kind")).to_have_text(["Base text", "Waiting"])
    await shot(page, "during")
    await button(page, "Change: Lunch").click()
    await page.get_by_label("Time", exact=True).fill("")
    await button(page, "Update slide").click()
    await until(lambda: estate.client.state()["slides"][0]["during"] == {"until": "2027-01-31"})
    await estate.shows("gate", "Lunch")
