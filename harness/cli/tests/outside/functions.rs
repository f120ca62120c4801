//! Functions in Python, JavaScript and Perl, and the manual's pages on them.

use std::fs;

use rstest::rstest;

use crate::support::{Folder, checkout};

fn tables() -> Folder {
    Folder::copy_of("harness/cli/tests/outside/functions")
}

/// A row that is named "fails: TEXT" must fail and say so, and any other must pass.
#[track_caller]
fn check(folder: &Folder, arguments: &[&str]) {
    let ran = folder.playtable(&[&["run", "--format", "json", "--jobs", "1"], arguments].concat());
    assert!(!ran.rows().is_empty(), "{}", ran.stderr);
    assert!(!ran.stdout.contains("after its rows"), "{}", ran.stdout);
    for row in ran.rows() {
        match row["name"].as_str().unwrap().split_once("fails: ") {
            Some((_, text)) => assert!(row["status"] == "fail" && row["problems"].to_string().contains(text), "{row}"),
            None => assert_eq!(row["status"], "pass", "{row}"),
        }
    }
}

#[rstest]
fn each_language_keeps_the_promises_of_a_rust_row(#[values("acts.py", "acts.mjs", "acts.pl")] file: &str) {
    let (folder, function) = (tables(), format!("{file}:act"));
    check(&folder, &["acts.toml", "--function", &function]);
    folder.assert_all_ended("pids");
    folder.playtable(&["run", "acts.toml", "--function", &function, "--filter", "fails: on purpose"]).says("traceback");
    let slip = ["run", "acts.toml", "--function", &function, "--row", "a slip", "--deny-warnings"];
    folder.playtable(&slip).exits(1).says("looks like a slip");
}

/// Each worker must run its exit handler, whatever its row leaves. The handler makes the status 3.
#[rstest]
#[case::python("f.py", "pass")]
#[case::python_variable("f.py", "os.environ['NEW'] = '1'")]
#[case::python_thread("f.py", "threading.Thread(target=time.sleep, args=[600]).start()")]
#[case::python_pool("f.py", "POOL.submit(str, 1).result()")]
#[case::python_daemon(
    "f.py",
    "print(Popen(['sleep', '600'], start_new_session=True, stdout=-3, stderr=-3).pid, file=PIDS)"
)]
#[case::node("f.mjs", "")]
#[case::node_variable("f.mjs", "process.env.NEW = '1'")]
#[case::node_timer("f.mjs", "setInterval(() => {}, 1000)")]
#[case::perl("f.pl", "")]
#[case::perl_variable("f.pl", "$ENV{NEW} = 1")]
#[case::perl_child("f.pl", "fork or exec 'sleep', 600")]
fn an_interpreter_s_last_status_counts(#[case] file: &str, #[case] body: &str) {
    let source = match file {
        "f.py" => format!(
            "import atexit, concurrent.futures, os, threading, time\nfrom subprocess import Popen\n\
             POOL, PIDS = concurrent.futures.ThreadPoolExecutor(), open('pids', 'w', 1)\nprint(os.getpid(), file=PIDS)\n\
             atexit.register(os._exit, 3)\ndef f(): {body}; return 1"
        ),
        "f.mjs" => {
            format!("process.on('exit', () => {{ process.exitCode = 3 }}); export function f() {{ {body}; return 1 }}")
        }
        _ => format!("END {{ $? = 3 }} sub f {{ {body}; 1 }}"),
    };
    let folder =
        Folder::with(&[("t.toml", &format!("function = '{file}:f'\n[[case]]\nexpected = 1")), (file, &source)]);
    let ran = folder.playtable(&["run", "t.toml"]).exits(1);
    ran.says("1 passed").says(&format!("a worker of `{file}:f` ended with exit code 3"));
    if file == "f.py" {
        folder.assert_all_ended("pids");
    }
}

#[rstest]
#[case("process.on('exit', () => { throw new Error('leak') })", "", "expected = 1", 1)]
#[case("process.on('beforeExit', () => { process.exitCode = 1 })", "", "expected = 1", 1)]
#[case("process.exitCode = 1", "", "expected = 1", 1)]
#[case("", "setTimeout(() => { throw new Error('late') }, 20)", "expected = 1", 1)]
#[case("", "process.exitCode = 2", "expected = 1", 1)]
#[case("", "process.exitCode = 2", "exit = 2", 0)]
#[case("setInterval(() => {}, 1000)", "", "expected = 1", 0)]
fn node_ends_as_it_would_alone(#[case] head: &str, #[case] body: &str, #[case] check: &str, #[case] code: i32) {
    let source = format!("{head}; export function f() {{ {body}; return 1 }}");
    let folder = Folder::with(&[("t.toml", &format!("function = 'f.mjs:f'\n[[case]]\n{check}")), ("f.mjs", &source)]);
    folder.playtable(&["run", "t.toml", "--deny-warnings"]).exits(code).says(" passed");
}

#[rstest]
fn python_can_start_processes_in_each_way(#[values("fork", "spawn", "forkserver")] way: &str) {
    let source = "import multiprocessing\ndef double(n): return 2 * n\ndef f(way):\n    \
        with multiprocessing.get_context(way).Pool(1) as pool: return pool.map(double, [2])";
    let table = format!("function = 'f.py:f'\n[[case]]\ngiven = '{way}'\nexpected = [4]");
    Folder::with(&[("t.toml", &table), ("f.py", source)]).playtable(&["run", "t.toml", "--deny-warnings"]).exits(0);
}

#[rstest]
#[case(
    "t = threading.Thread(target=lambda: 1 / 0); t.start(); t.join(); return 1",
    "expected = 1",
    "ZeroDivisionError"
)]
#[case("import asyncio; return spawn(asyncio)", "expected = 1", "ZeroDivisionError")]
#[case("len(1, 2)", "error = true", "looks like a slip")]
#[case("raise ValueError('no')", "error = 'no'", "the reference agrees only")]
fn a_python_row_that_passes_by_accident_is_warned_of(#[case] body: &str, #[case] check: &str, #[case] said: &str) {
    const SPAWN: &str = "async def fail(): 1 / 0\n\
        async def spawn(asyncio): asyncio.create_task(fail()); return await asyncio.sleep(0.01, 1)";
    let against = if said.contains("reference") { "against = 'f.py:g'" } else { "" };
    let source = format!("import threading\ndef f(): {body}\ndef g(): misspelt\n{SPAWN}");
    let folder =
        Folder::with(&[("t.toml", &format!("function = 'f.py:f'\n{against}\n[[case]]\n{check}")), ("f.py", &source)]);
    folder.playtable(&["run", "t.toml", "--deny-warnings"]).exits(1).says("1 passed").says(said);
}

#[rstest]
fn parameters_take_their_types(#[values("typed.toml", "typed.csv")] table: &str) {
    let folder = tables();
    folder.write("broken.json", "[,");
    folder.write("binary", [0xFF, 0]);
    check(&folder, &[table]);
}

#[rstest]
#[case("f.py", "def f(:", "SyntaxError")]
#[case("f.py", "import sys; sys.exit(0)", "does not load")]
#[case("f.py", "def g(): pass", "no function `f`; it has g")]
#[case("f.py", "def f(a): pass", "the row gives nothing")]
#[case("f.mjs", "throw new Error('early')", "early")]
#[case("f.mjs", "export const f = ({ a }) => a", "the row gives nothing")]
#[case("f.cjs", "exports.g = () => 1", "no function `f`; it exports g")]
#[case("f.js", "process.exit(0)", "before it was ready")]
#[case("f.pl", "sub f {", "does not load")]
#[case("f.pl", "sub g {}", "no function `f`")]
#[case("f.pl", "use feature 'signatures'; sub f($a) {}", "does not fit")]
fn a_function_that_was_not_called_meets_no_error(#[case] file: &str, #[case] source: &str, #[case] message: &str) {
    let folder = Folder::with(&[("t.toml", &format!("function = '{file}:f'\n[[case]]\nerror = true")), (file, source)]);
    folder.playtable(&["run", "t.toml"]).exits(1).says(message);
}

#[test]
fn a_perl_warning_says_nothing_of_the_worker() {
    let table = "function = 'f.pl:f'\n[[case]]\nstderr.regex = '^odd at \\S*f.pl line 1.\\n$'";
    Folder::with(&[("t.toml", table), ("f.pl", "sub f { warn 'odd' }")]).playtable(&["run", "t.toml"]).exits(0);
}

#[test]
fn explore_finds_where_a_port_leaves_its_original() {
    let folder = Folder::with(&[
        ("t.toml", "function = 'port.cjs:rest'\ncase = [{ given = 7 }, { given = 30 }]"),
        ("port.cjs", "module.exports = { rest: (n) => Number(BigInt(n) % 5n) }"),
        ("original.py", "def rest(n): return n % 5"),
    ]);
    let explore = ["explore", "t.toml", "--against", "original.py:rest", "--seed", "1", "--runs", "2000"];
    folder.playtable(&explore).exits(1).says("t (explored)::-1 ");
    folder.write("port.cjs", "module.exports = { rest: (n) => Number((BigInt(n) % 5n + 5n) % 5n) }");
    folder.playtable(&explore).exits(0).says("2000 inputs");
}

#[test]
fn a_rust_port_is_held_to_its_python_original() {
    let test = "#[playtable::test(\"cases\")]\nfn rest(n: i64) -> i64 { n % 5 }";
    let files = [
        ("tests/rest_port.rs", test),
        ("cases/t.toml", "against = ['original.py:rest']\nfrom = 'n.txt'\nrows = 'split(\" \")[] | {given: tonumber}'"),
        ("cases/n.txt", "7 30"),
        ("cases/original.py", "def rest(n): return n % 5"),
    ];
    let folder = Folder::full_package("rest_port", "", &files);
    let program = folder.test_program("rest_port");
    folder.run(&program, &[]).exits(0);
    folder.run("env", &["PLAYTABLE_EXPLORE=1", "PLAYTABLE_SEED=1", &program]).exits(101).says("(explored)::-1 ");
}

#[test]
fn blessing_writes_a_function_s_results() {
    let folder =
        Folder::with(&[("t.csv", "name,n,expected\nab,2,\n"), ("f.py", "def f(name, n: int): return name * n")]);
    folder.playtable(&["run", "t.csv", "--function", "f.py:f", "--bless"]).exits(0);
    assert_eq!(folder.read("t.csv"), "name,n,expected\nab,2,abab\n");
}

/// `cargo test` skips these pages' examples where an interpreter is missing.
#[rstest]
fn the_manual_s_examples_run(#[values("functions.md", "suites.md", "workers.md")] page: &str) {
    let text = fs::read_to_string(checkout().join("docs").join(page)).unwrap();
    let folder = Folder::with(&[("page.md", &(text + "\n<!-- transcripts.tags: step -->\n"))]);
    let statuses = folder.playtable(&["run", "page.md", "--tag", "step", "--format", "json"]).exits(0).column("status");
    assert!(statuses.iter().all(|status| status == "pass"), "{statuses:?}");
}
