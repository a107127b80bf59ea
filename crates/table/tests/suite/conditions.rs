//! Conditions, and rows that are not tests.

use manytests_table::{ColumnOptions, Condition, Data, Error, Request, Result};

use crate::support::*;

const TABLE: &str = "\
chr,log fc,kind,p
1,-2,5'UTR,0.01
6,0.5,a and b,0.02
X,NA,.,0.03
06,Inf,a,0.04
";

fn tests_where(text: &str, condition: &str) -> Result<Data> {
    open(text)
        .read(&Request::new().p_values(&ColumnOptions::default()).only_where(condition.parse()?))
}

#[test]
fn each_comparison_picks_its_rows() {
    let mut table = open(TABLE);
    table.read_p_values(&ColumnOptions::default()).unwrap();
    for (condition, expected) in [
        ("chr=6", ".x.x"),
        ("chr == '6'", ".x.."),
        ("chr!=6", "x.x."),
        ("abs(log fc) >= 2", "x..x"),
        ("log fc<0.5", "x..."),
        ("`log fc` <= 5e-1 AND chr != X", "xx.."),
        ("log_fc != 0.5", "x..x"),
        ("log fc > -2", ".x.x"),
        ("kind=5'UTR and 4<0.02", "x..."),
        ("kind = \"a and b\"", ".x.."),
        ("kind=.", "..x."),
        ("q<0.5 and chr != 1", "..x."),
    ] {
        let supplied = [("q", &[0.1, 0.9, 0.2, f64::NAN][..])];
        let meets = table.rows_meeting(&condition.parse().unwrap(), &supplied).unwrap();
        let found: String = meets.iter().map(|&it| if it { 'x' } else { '.' }).collect();
        assert_eq!(found, expected, "{condition}");
    }
    assert_refused(table.rows_meeting(&"chr<7".parse().unwrap(), &[]), &["line 4", "\"X\""]);
}

#[test]
fn what_is_not_a_condition_is_refused() {
    for text in [
        "",
        "a",
        "a=",
        "=1",
        "a<b",
        "abs(a)=b",
        "a=1 or b=2",
        "a=1,b=2",
        "0<a<1",
        "a=1 and ",
        "a=1 and \nand b=2",
        "a=1 and\t and b=2",
        "a!1",
        "a<0,5",
        "a='b",
    ] {
        assert!(matches!(text.parse::<Condition>(), Err(Error::Usage(_))), "{text}");
    }
}

#[test]
fn rows_outside_keep_their_place_and_make_no_group() {
    let request = Request::new().p_values(&ColumnOptions::default()).groups(&[0]).numbers(1);
    let mut table = open("g,w,use,p\nx,oops,no,oops\ny,2,yes,0.5\nz,3,no,7\n");
    let data = table.read(&request.only_where("use=yes".parse().unwrap())).unwrap();
    assert_eq!((present(&data.p_values[0]), data.left_out), (vec![None, Some(0.5), None], 2));
    assert_eq!(data.sides[0].labels().unwrap().names, ["y"]);
    assert_refused(tests_where(TABLE, "kind=b"), &["no row meets"]);
}

#[test]
fn the_tests_may_not_be_picked_by_their_p_values() {
    let text = "P,LOG10P,FDR,maf\n0.01,2,0.02,0.3\n";
    for condition in ["P<0.05", "1<0.05", "maf>0 and abs(p)<1", "LOG10P>1"] {
        assert!(matches!(tests_where(text, condition), Err(Error::Usage(_))), "{condition}");
    }
    assert!(tests_where(text, "FDR<0.05").unwrap().warnings[0].contains("does not hold"));
    assert!(tests_where(text, "maf>0.05").unwrap().warnings.is_empty());
}

#[test]
fn a_covariate_s_rows_are_refused_wherever_they_are() {
    let gwas = |main: &str, last: &str| {
        format!(
            "ID TEST maf P\n{}rs1 {last} 0.1 1e-40\n",
            format!("rs1 {main} 0.1 0.5\n").repeat(70_000)
        )
    };
    assert_refused(read(gwas("ADD", "ADDICTION")), &["\"ADDICTION\"", "--where TEST=ADD"]);
    assert_refused(tests_where(&gwas("DOM", "PC1"), "maf>0"), &["--where TEST=DOM"]);
    assert_refused(read(gwas("ADD", "ADD-INT_AGE")), &["--where TEST=ADD"]);
    assert_eq!(tests_where(&gwas("ADD", "AGE"), "TEST=ADD").unwrap().left_out, 1);
    let by_term = Request::new().p_values(&ColumnOptions::default()).groups(&[1]);
    assert!(open(gwas("ADD", "AGE")).read(&by_term).is_ok());
    for (main, last) in [("ADD", "GENO_2DF"), ("ADD", "ADD-SKAT"), ("welch", "wilcoxon")] {
        assert!(read(gwas(main, last)).is_ok(), "{last}");
    }
}
