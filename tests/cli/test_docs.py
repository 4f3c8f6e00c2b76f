"""The SQL in the docs runs and answers, and their links lead somewhere."""

import re
import unittest

from support import ROOM, ROOT, Case, rows


class Docs(Case):
    def test_every_question_has_an_answer(self) -> None:
        database = self.simulate(ROOM)
        questions = re.findall(r"### ([^\n]+)\n.*?```sql\n(.*?)```", (ROOT / "docs" / "sql.md").read_text(), re.DOTALL)
        self.assertGreaterEqual(len(questions), 12)
        for question, sql in questions:
            with self.subTest(question):
                self.assertNotIn(None, rows(database, sql)[0])
                self.assertGreater(len(self.throng("query", database, sql).splitlines()), 2)

    def test_every_link_resolves(self) -> None:
        for page in (ROOT / "README.md", *(ROOT / "docs").glob("*.md")):
            for file, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text()):
                with self.subTest(page=page.name, file=file, anchor=anchor):
                    target = page.parent / file if file else page
                    self.assertTrue(target.exists())
                    if anchor:
                        headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
                        self.assertIn(anchor, [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings])

    def test_the_man_page_lists_every_option(self) -> None:
        page = (ROOT / "docs" / "throng.1").read_text().replace("\\-", "-")
        for command in re.findall(r"^  ([a-z]+)  ", self.throng("--help"), re.MULTILINE):
            for option in re.findall(r"--[a-z-]+", self.throng(command, "--help")):
                self.assertIn(option, page)
        self.assertIn("sweep", self.throng("--help"))


if __name__ == "__main__":
    unittest.main()
