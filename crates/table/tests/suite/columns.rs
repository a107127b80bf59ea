//! Which column holds the p-values, and the columns that are read beside it.

use manytests_table::{ColumnOptions, ColumnValues, InputOptions, Request, Scale};

use crate::support::*;

fn chosen(text: &str) -> String {
    read(text).unwrap().name
}

#[test]
fn a_gene_s_best_p_value_is_never_taken_for_the_gene_s() {
    for (header, right) in [
        ("id,pval_nominal,pval_perm,pval_beta", "pval_beta"),
        ("id,npval,ppval,bpval", "bpval"),
        ("id,nom_pval,adj_emp_pval,adj_beta_pval", "adj_beta_pval"),
    ] {
        assert_eq!(chosen(&format!("{header}\na,0.0001,0.3,0.31\nb,0.002,0.9,0.88\n")), right);
    }
    for header in [
        "pval_nominal,pval_perm",
        "nom_pval,adj_emp_pval",
        "P,EMP1",
        "p,p_perm",
        "pvalue,empirical_pvalue",
        "pval_nominal,pval_gi",
    ] {
        let names: Vec<&str> = header.split(',').collect();
        assert_refused(
            read(format!("id,{header}\na,0.001,0.3\n")),
            &[names[0], names[1], "--column"],
        );
    }
    // GTEx's significant pairs have a row for each variant.
    assert_refused(
        read("pval_nominal,min_pval_nominal,pval_beta\n0.002,0.001,0.3\n"),
        &["several"],
    );
    assert_eq!(chosen("id,pval_nominal,pval_nominal_threshold\na,0.001,0.3\n"), "pval_nominal");
    assert!(
        read("pval_old,p\n0.5,0.25\n").unwrap().warnings[0].contains("\"pval_old\" could hold")
    );
}

#[test]
fn a_p_value_beside_its_own_logarithm_is_not_ambiguous() {
    for text in [
        "LOG10P,P\n1.699,0.02\nNA,NA\n400,0\n",
        "P,log10(p)\n0.02,-1.7\n.000,-5.2\n",
        "P,logP\n2e-3,-6.2146\n1,0\n",
        "P;-log10(p)\n0,02;1,699\n",
    ] {
        assert_eq!(chosen(text), "P", "{text}");
    }
    assert_refused(read("P,LOG10P\n0.02,1.699\n0.02,1.2\n"), &["several"]);
}

#[test]
fn typeset_names_and_vcf_fields_are_understood() {
    for name in ["$\\chi^2$ $p$-value", "\\textit{p}", "$\\mathit{p}$-value", "$\\chi^{2}$ p"] {
        assert_eq!(read(format!("id,{name}\na,0.25\n")).unwrap().values, [0.25], "{name}");
    }
    assert_refused(read("id,p^2 value p\na,0.25\n"), &["--scale"]);
    assert_eq!(read("ID,ES,SE,LP\na,0.5,0.1,2\n").unwrap().values, [0.01]);

    let vcf = |studies: &str, rows: &[&str]| {
        let rows: String =
            rows.iter().map(|row| format!("1\t5\tv\tA\tG\t.\tPASS\t.\t{row}\n")).collect();
        format!(
            "##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t{studies}\n{rows}"
        )
    };
    let one =
        read(vcf("s", &["ES:LP\t0.3:2", "LP:ES\t1:0.3", "ES\t0.3", "ES:LP\t0.3", "ES:LP\t1:."]));
    assert_eq!(present(&one.unwrap()), [Some(0.01), Some(0.1), None, None, None]);
    let two = vcf("s\tt", &["ES:LP\t0.3:2\t0.1:1"]);
    assert_refused(read(&two), &["several studies", "--column"]);
    assert_eq!(read_with(&two, &InputOptions::default(), &column("t")).unwrap().values, [0.1]);
    assert_refused(read(vcf("s", &["ES:LP\t0.3,0.1:8,3"])), &["several alleles"]);
}

#[test]
fn advice_needs_the_whole_column_behind_it() {
    let message = |text: &str| read(text).unwrap_err().to_string();
    assert_eq!(read("p\n1.0000000000000002\n1.0000001\n").unwrap().values, [1.0, 1.0]);
    assert_eq!(read("LOG10P\n-2e-16\n").unwrap().values, [1.0]);
    assert!(message("p\n0.2\n1.5\n7.3\n2.2\n0.01\n").contains("--scale neg-log10, and"));
    assert!(message("p\n-0.2\n-1.5\n0\n").contains("--scale log10, and"));
    let stray = format!("p\n{}1.5\n2.5\n3.5\n", "0.5\n".repeat(100));
    for text in [
        "p\n0.2\n1.001\n",
        "p\n0.2\n-0.1\n",
        "p\n2.5\n3.5\n4.5\n-1\n",
        "p\n12.5\n55.1\n80.2\n3.1\n",
        "p\n2\n3\n4\n",
        "LOG10P\n2.5\n-1\n3\n",
        &stray,
    ] {
        assert!(!message(text).contains("--scale"), "{text}");
    }
    assert!(message("id,it's adj p\na,0.5\n").ends_with(r"--column 'it'\''s adj p'"));
    for text in ["padj,FDR\n0.5,0.5\n", "we.ep,we.eBH\n0.5,0.5\n"] {
        assert!(message(text).ends_with("with --column"), "{text}");
    }
}

#[test]
fn side_columns_come_in_the_same_pass() {
    const ROWS: usize = 90_000;
    let chromosome =
        |row: usize| if row + 1 == ROWS { "X".into() } else { (row / 50_000).to_string() };
    let text: String = (0..ROWS)
        .map(|row| format!("{row}.5,{},g{},0.25,400\n", chromosome(row), row % 3))
        .collect();
    let mut table = open(format!("w,chr,g,p1,p2\n{text}"));
    let request =
        Request::new().numbers(0).numbers_or_labels(0).numbers_or_labels(1).groups(&[2, 1]);
    let request =
        request.p_values(&column("p1")).p_values(&column("p2").with_scale(Scale::NegLog10));
    let data = table.read(&request).unwrap();
    let weights = ColumnValues::Numbers((0..ROWS).map(|row| row as f64 + 0.5).collect());
    assert!(data.sides[0] == weights && data.sides[1] == weights);
    assert_eq!(data.sides[2].labels().unwrap().names, ["0", "1", "X"]);
    let groups = data.sides[3].labels().unwrap();
    let name = |row: usize| &groups.names[groups.codes[row] as usize];
    assert!((0..ROWS).all(|row| *name(row) == format!("g{}, {}", row % 3, chromosome(row))));
    assert!(data.p_values[0].values == [0.25; ROWS]);
    assert!(data.p_values[1].tiny.iter().copied().eq((0..ROWS).map(|row| (row, -400.0))));
    assert_eq!(table.place_of(70_000).unwrap(), "line 70002");
    assert_refused(table.read(&Request::new().numbers(1)), &["line 90001", "\"chr\"", "\"X\""]);
}

#[test]
fn a_table_needs_no_p_values_and_labels_never_merge() {
    let mut table = open("a,b,n\n\"x, y\",z,3\n\nx,\"y, z\",NA\n");
    let data = table.read(&Request::new().groups(&[0, 1]).numbers(2)).unwrap();
    assert_eq!(data.sides[0].labels().unwrap().codes, [0, 1]);
    assert!(matches!(data.sides[1].numbers(), Some(&[3.0, missing]) if missing.is_nan()));
    assert_eq!(table.place_of(1).unwrap(), "line 4");
    assert!(table.read(&Request::new().p_values(&ColumnOptions::default())).is_err());
}
