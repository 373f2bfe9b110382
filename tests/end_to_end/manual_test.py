"""What the manual points at is there."""
import re

from command import SOURCE, ScratchTest

PAGES = [SOURCE / "README.md", *sorted((SOURCE / "docs").glob("*.md"))]


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.M | re.S)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


class Manual(ScratchTest):
    def test_links_lead_somewhere(self):
        links = [(page, *link) for page in PAGES
                 for link in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page))]
        self.assertGreater(len(links), 100)
        for page, name, anchor in links:
            target = page.parent / name if name else page
            with self.subTest(page=page.name, link=f"{name}#{anchor}"):
                self.assertTrue(target.exists())
                self.assertTrue(not anchor or anchor in anchors(target))

    def test_the_readme_lists_every_page(self):
        readme = PAGES[0].read_text()
        self.assertEqual([page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme], [])

    def test_each_equation_has_its_function_and_its_test(self):
        table = (SOURCE / "docs/papers.md").read_text().split("## From equation to code")[1]
        tests = "".join(path.read_text() for path in (SOURCE / "tests").rglob("*_test.cpp"))
        functions = re.findall(r"`(?:\w+::)?(\w+)`, `([\w/]+\.[ch]pp)`", table)
        names = re.findall(r'\| ("[^"]+)"', table)
        self.assertGreater(min(len(functions), len(names)), 10)
        self.assertEqual([name for name, file in functions if name not in (SOURCE / file).read_text()], [])
        self.assertEqual([name for name in names if name not in tests], [])

    def test_every_flag_is_in_the_manual(self):
        manual = "".join(page.read_text() for page in PAGES)
        for command in ("analyze", "check", "optimize", "init", "path", "cut", "lobes"):
            flags = re.findall(r"^\s+(?:-\w, *)?(--[a-z-]+)", self.feedwright(command, "--help").stdout, re.M)
            self.assertIn("--help", flags)
            self.assertEqual([flag for flag in flags if flag not in manual], [], command)
