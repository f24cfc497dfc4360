using System.Globalization;
using static Copula.Unit.Files.Samples;

namespace Copula.Unit.Files;

/// <summary>What the cells of trial and registry data mean: codes, members, statuses, dates and amounts.</summary>
public class MeaningTests
{
    private const string Adtte = "USUBJID,PARAMCD,AVAL,CNSR\na,OS,9,0\na,PFS,4,0\na,TTR,1,0\nb,TTR,2,1\nb,PFS,5,2\nb,OS,7,1\nc,PFS,8,0\nc,OS,8,0\n";
    private const string Visits = "id,from,to,status\n1,2,4,1\n1,6,8,0\n2,0,2,1\n2,4,,0\n";

    private static readonly Columns Dated = new() { Origin = "start", Status1 = "none", Status2 = "none" };
    private static readonly Columns Windows = new() { Id = "id", Left = "from", Right = "to" };

    [Theory]
    [InlineData("<NA>")]
    [InlineData("NULL")]
    [InlineData("#NULL!")]
    [InlineData("\\N")]
    [InlineData(".a")]
    [InlineData(".Z")]
    public void A_missing_code_is_no_level_no_number_and_no_outcome(string code)
    {
        var pairs = Pairs.Read(File($"g,{Heading}x,1,1,2,1\n{code},3,1,4,1\ny,5,1,6,1\ny,{code},1,6,1\n"), new() { Covariates = "g" });
        Assert.Equal("Left out 2 pairs with a missing value: row 3, 5.", Assert.Single(pairs.Warnings));
        Assert.Equal(new(2, 1, 1, 0), Patients.Read(File($"time,outcome\n1,event\n2,{code}\n3,dropout\n")).Counts);
    }

    [Theory]
    [InlineData("20 35 50 -99", "-99")]
    [InlineData("20 35 999 50 998", "998 999")]
    [InlineData("0 1 1 9", "9")]
    [InlineData("2 900 -9 450", "-9")]
    [InlineData("20 35 90 99", "")]
    [InlineData("-120 -99 40 3", "")]
    [InlineData("20 35 50 640", "")]
    public void A_code_far_from_its_column_draws_a_warning(string values, string codes) => Assert.Equal(
        codes,
        string.Join(' ', Pairs.Read(WithColumn(values), new() { Covariates = "x" }).Warnings.Select(warning => warning.Split("`Missing = ")[1].TrimEnd('.', '`'))));

    [Fact]
    public void Named_codes_are_missing_before_rows_are_chosen_but_not_among_ids()
    {
        const string Table = "id;age;time;status\n99;30;1.500,5;1\n99;30;2;1\n5;-1;3;1\n5;-1;4;1\n6;40;99;1\n6;40;n.k.;1\n7;9;n.k.;1\n7;9;n.k.;1\n8;9;n.k.;1\n8;9;n.k.;1\n9;9;n.k.;1\n9;9;n.k.;1\n";
        var pairs = Pairs.Read(File(Table), new() { Id = "id", Missing = ["99", "N.K.", "age=-1"], Where = [("age <", "50")] });
        Assert.Equal(Heading + "1500.5,1,2,1\n", pairs.Csv());
        Assert.Equal(["Read '99' as missing: 1 in 'time'.", "Read 'N.K.' as missing: 7 in 'time'.", "Read 'age=-1' as missing: 2 in 'age'."], pairs.Warnings.Take(3));
    }

    [Theory]
    [InlineData("3+ 1 0 2", "x1,x2,x3+")]
    [InlineData("60+ 50-59 <50", "x50-59,x60+")]
    [InlineData("10mg 5mg placebo", "x10mg,xplacebo")]
    [InlineData("week12 week4 week8", "xweek8,xweek12")]
    public void Numbered_levels_sort_by_their_number(string levels, string columns) =>
        Assert.StartsWith($"{Heading.TrimEnd()},{columns}\n", Pairs.Read(WithColumn(levels), new() { Covariates = "x" }).Csv());

    [Fact]
    public void Many_numbers_beside_a_limit_of_detection_are_no_factor() =>
        Assert.Contains("'<5'", Refusal(WithColumn("<5 6 7 8 10 11 12 13 14 15 16"), new() { Covariates = "x" }));

    [Fact]
    public void The_reference_level_is_shown()
    {
        const string Fit = "fit data/kidney.csv --family independence --margins weibull --covariates disease";
        Tool.Json(Fit).Has("settings.referenceLevels.disease = AN");
        Assert.Contains("Reference levels: disease = AN.", Tool.Run(Fit).Output.ReplaceLineEndings(" "));
    }

    [Theory]
    [InlineData("n=2", 1)]
    [InlineData("n!=2", 4)]
    [InlineData("n<3", 2)]
    [InlineData("n <= 3", 3)]
    [InlineData("n>4", 1)]
    [InlineData("n>=4", 2)]
    [InlineData("n in 1, 4,5", 3)]
    [InlineData("band IN (\"<50\")", 2)]
    [InlineData("band in <50,>=70", 3)]
    [InlineData("band in 50-69,>=70", 3)]
    [InlineData("band=>=70", 1)]
    [InlineData("age<50=yes", 2)]
    [InlineData("days in care=7", 4)]
    [InlineData("days in care<7", 1)]
    [InlineData("seen>=2020-02-01", 3)]
    public void Where_takes_lists_and_comparisons(string condition, int kept)
    {
        string[] rows = ["1,<50,yes,7,15JAN2020", "2,<50,yes,7,31JAN2020", "3,50-69,no,7,01FEB2020", "4,50-69,no,7,02MAR2020", "5,>=70,no,6,01JAN2021"];
        var table = $"n,band,age<50,days in care,seen,{Heading}{string.Concat(rows.Select((row, k) => $"{row},{k + 1},1,{k + 2},1\n"))}";
        Tool.Run($"fit - --family independence --margins exponential --json --where '{condition}'", Bytes(table + table[(table.IndexOf('\n') + 1)..] + table[(table.IndexOf('\n') + 1)..])).Has($"data.pairs = {3 * kept}");
    }

    [Fact]
    public void Where_names_a_value_that_no_row_has() =>
        Assert.Contains("No row has x = c,", Assert.Single(Pairs.Read(WithColumn("a b a"), new() { Where = [("x in", "a,c")] }).Warnings));

    [Theory]
    [InlineData("id", "id!=", "7", "2 3 4")]
    [InlineData("id", "id", "007", "2")]
    [InlineData("id", "id in", "7,8", "1 3")]
    [InlineData(null, "id!=", "7", "2 2 3 3 4 4")]
    [InlineData(null, "id in", "007,9", "2 2 4 4")]
    public void Where_keeps_apart_ids_that_are_one_number(string? id, string key, string value, string times)
    {
        var rows = new[] { "7", "007", "8", "9" }.Select((label, k) => $"{label},{k + 1},1,{k + 1},1,9,1\n{label},{k + 1},1,{k + 1},1,9,1\n");
        Assert.Equal(times, FirstTimes(Pairs.Read(File($"id,time,status,{Heading}{string.Concat(rows)}"), new() { Id = id, Where = [(key, value)] })));
    }

    [Theory]
    [InlineData("1.1", "1.10")]
    [InlineData("9007199254740993", "9007199254740992")]
    public void Neither_a_condition_nor_a_missing_code_takes_one_id_for_another(string named, string other) => Assert.All(
        new Columns[] { new() { Id = "id", Where = [("id!=", named)] }, new() { Id = "id", Missing = [$"id={named}"] } },
        columns => Assert.Equal("3", FirstTimes(Pairs.Read(File($"id,time,status\n{named},1,1\n{named},2,1\n{other},3,1\n{other},4,1\n"), columns))));

    // In each case the second row is the earlier, and sorting as text would put it last.
    [Theory]
    [InlineData("03/02/1990", "15/06/1989", null)]
    [InlineData("01/02/1990", "02/01/1990", DateOrder.DayFirst)]
    [InlineData("01FEB1990", "02JAN1990", null)]
    [InlineData("1990-10-01", "1990-9-01", null)]
    [InlineData("visit 10", "visit 9", null)]
    public void Members_that_are_dates_are_ordered_as_dates(string later, string earlier, DateOrder? order)
    {
        var (table, columns) = ($"id,seen,time,status\n1,{later},5,1\n1,{earlier},3,1\n", new Columns { Id = "id", Member = "seen", DateOrder = order });
        Assert.Equal(Heading + "3,1,5,1\n", Pairs.Read(File(table), columns).Csv());
        Assert.Equal("id,member,time,status\n1,1,3,1\n1,2,5,1\n", Pairs.Read(File(table), columns with { Design = Design.Recurrent }).Csv());
    }

    [Theory]
    [InlineData("01/02/1990", "02/01/1990", "`DateOrder = day-first`")]
    [InlineData("Feb 1990", "Jan 1990", "is not a date")]
    [InlineData("1990-01-31", "1990-02-31", "is not a date")]
    public void Members_that_are_unsure_dates_are_refused(string one, string other, string cause) => Assert.All(
        [Design.Parallel, Design.Recurrent],
        design => Assert.Contains(cause, Refusal(File($"id,seen,time,status\n1,{one},5,1\n1,{other},3,1\n"), new() { Id = "id", Member = "seen", Design = design })));

    [Theory]
    [InlineData("a b Lev+5FU", "relevel(x, b)", "xa,xLev+5FU")]
    [InlineData("a b Lev+5FU", "relevel(x, lev+5fu)", "xa,xb")]
    [InlineData("a b (c)", "relevel(x, ref = \"(c)\")", "xa,xb")]
    [InlineData("1 2 3", "relevel(factor(x), ref='2')", "x1,x3")]
    [InlineData("a b c", "relevel(`x`, c) + x", "xa,xb")]
    public void Relevel_chooses_the_reference(string levels, string formula, string columns) =>
        Assert.StartsWith($"{Heading.TrimEnd()},{columns}\n", Pairs.Read(WithColumn(levels), new() { Covariates = formula }).Csv());

    // With exponential margins a log hazard ratio is that of events over time: (2/4) / (2/12) = 3.
    [Fact]
    public void A_releveled_fit_is_saved_and_predicts()
    {
        var table = Bytes($"arm,{Heading}Drug,1,1,2,1\nDrug,3,1,1,1\nPlacebo,5,1,4,1\nPlacebo,7,1,3,1\n");
        var fit = Tool.Run("fit - --family independence --margins exponential --covariates relevel(arm,Placebo) --json", table)
            .Has("margins.0.coefficients.armDrug.estimate = 1.0986", "settings.referenceLevels.arm = Placebo");
        Assert.Contains(",0.6065", Tool.Run("predict - --set arm=Drug --at 1,1 --csv", Bytes(fit.Output)).Output);
    }

    [Theory]
    [InlineData("relevel(x, z)", "Its levels are a, b")]
    [InlineData("relevel(x, a) + relevel(x, b)", "more than one reference level")]
    [InlineData("log(relevel(x, a))", "Cannot read the formula")]
    [InlineData("(((((((((((((((((((((x)))))))))))))))))))))", "nested more than 20 deep")]
    [InlineData("strata(x)", "a baseline to itself")]
    public void A_formula_that_cannot_be_used_names_the_cause(string formula, string cause) => Assert.Contains(cause, Refusal(WithColumn("a b"), new() { Covariates = formula }));

    [Fact]
    public void An_id_cannot_be_a_stratum() => Tool.Run($"fit {Tool.Eyes} --family clayton --covariates strata(id)").Fails(2, "take strata(id) out");

    [Fact]
    public void Two_members_are_chosen_from_many_and_each_censoring_code_is_counted()
    {
        var pairs = Pairs.Read(File(Adtte), new() { Id = "USUBJID", Time = "AVAL", Status = "CNSR", Event = "0", Member = "PARAMCD", First = "PFS", Second = "OS", Design = Design.Parallel });
        Assert.Equal(Heading + "4,1,9,1\n5,0,7,0\n8,1,8,1\n", pairs.Csv());
        Assert.Equal("These values of 'CNSR' were read as censored: 2 (1), 1 (1).", Assert.Single(pairs.Warnings));
    }

    [Theory]
    [InlineData("")]
    [InlineData(" --id USUBJID")]
    public void An_adtte_table_gets_its_command(string given) => Tool.Run("check -" + given, Bytes(Adtte)).Fails(
        2, "parameters OS, PFS, TTR.", "run: copula check - --id USUBJID --time AVAL --status CNSR --event 0 --member PARAMCD --first PFS --second OS\n");

    [Fact]
    public void A_library_s_caller_gets_the_fields_for_an_adtte_table() => IsRefused(File(Adtte), "`Id = USUBJID`", "`Event = 0`", "`Second = OS`");

    [Fact]
    public void Several_values_can_be_events() => Assert.Equal(
        Heading + "1,1,2,1\n3,0,4,1\n5,1,6,0\n",
        Pairs.Read(File(Heading + "1,relapse,2,dead\n3,well,4,dead\n5,dead,6,well\n"), new() { Event = "relapse", Events = ["dead"] }).Csv());

    [Fact]
    public void Mixed_members_draw_a_warning()
    {
        var mixed = Pairs.Read(File("id,end,time,status\n1,PFS,1,1\n1,OS,2,1\n2,PFS,4,1\n2,TTP,3,1\n"), new() { Id = "id", Member = "end" });
        Assert.Contains("TTP (1)", Assert.Single(mixed.Warnings));

        IReadOnlyList<string> Sorted(int sign, string? member) => Pairs.Read(
            File("id,eye,time,status\n" + string.Concat(Enumerable.Range(1, 12).Select(k => $"{k},L,{20 + k},1\n{k},R,{20 + k + (k == 1 ? 1 : sign)},1\n"))), new() { Id = "id", Member = member }).Warnings;
        Assert.Contains("`Member`", Assert.Single(Sorted(1, null)));
        Assert.Empty(Sorted(1, "eye"));
        Assert.Empty(Sorted(-1, null));
    }

    [Fact]
    public void A_status_beside_intervals_censors_at_the_left_end()
    {
        Assert.Equal("left1,right1,time2,status2\n2,4,6,0\n0,2,4,0\n", Pairs.Read(File(Visits), Windows with { Status = "status" }).Csv());
        Assert.Contains("`Status = status`", Assert.Single(Pairs.Read(File(Visits), Windows).Warnings));
        Assert.Empty(Pairs.Read(File(Visits), Windows with { Status = "none" }).Warnings);
        Assert.Empty(Pairs.Read(File(Visits.Replace("6,8,0", "6,,0")), Windows).Warnings);
        Assert.Contains("has no end", Refusal(File(Visits.Replace("2,4,1", "2,Inf,1")), Windows with { Status = "status" }));
    }

    // From 12 January to 1 March 2020, a leap year, there are 49 days.
    [Theory]
    [InlineData("2020-01-12", "2020-03-01", "2021-01-12", null, "49,1,366")]
    [InlineData("12JAN2020", "1-Mar-20", "\"January 13, 2020\"", null, "49,1,1")]
    [InlineData("20200112", "20200301", "20200113", null, "49,1,1")]
    [InlineData("12/01/2020", "31.01.2020", "13/01/2020", null, "19,1,1")]
    [InlineData("1/13/20", "3/1/20", "1/14/20", null, "48,1,1")]
    [InlineData("12/01/2020", "01/03/2020", "01/02/2020", DateOrder.DayFirst, "49,1,20")]
    [InlineData("01/12/2020", "03/01/2020", "02/01/2020", DateOrder.MonthFirst, "49,1,20")]
    [InlineData("20/01/12", "20/03/01", "20/02/01", DateOrder.YearFirst, "49,1,20")]
    [InlineData("2020-01-12T06:00:00Z", "13JAN2020:18:00:00", "1/13/2020 12:00 AM", null, "1.5,1,0.75")]
    [InlineData("2020-01-12 06:00+06:00", "2020-01-13", "2020-01-12T09:30-02:30", null, "1,1,0.5")]
    [InlineData("21926", "21975", "21927", null, "49,1,1")]
    public void Dates_count_in_days_from_the_origin(string start, string first, string second, DateOrder? order, string expected) =>
        Assert.Equal($"{Heading}{expected},1\n", Pairs.Read(File($"start,time1,time2\n{start},{first},{second}\n"), Dated with { DateOrder = order }).Csv());

    [Theory]
    [InlineData("12/01/2020,01/03/2020,01/02/2020", "`DateOrder = day-first` or `DateOrder = month-first`")]
    [InlineData("13/01/20,14/01/20,15/01/20", "`DateOrder = year-first`")]
    [InlineData("13/01/2020,14/01/2020,15/01/2020\n01/13/2020,14/01/2020,15/01/2020", "not all in one order")]
    [InlineData("2020-01-12,2020-02-30,2020-03-01", "'2020-02-30' in column 'time1' is not a date")]
    [InlineData("2020-01-12,2020-02,2020-03-01", "is not a date")]
    [InlineData("2020-01-12,49,2020-03-01", "'49' in column 'time1' is not a date")]
    [InlineData("2020-01-12,2020-01-11,2020-03-01", "before its origin")]
    public void A_date_that_is_unsure_is_refused(string rows, string cause) => Assert.Contains(cause, Refusal(File($"start,time1,time2\n{rows}\n"), Dated));

    [Fact]
    public void Each_member_and_each_gap_has_its_own_origin()
    {
        var lives = File("start1,start2,signed,time1,time2\n2000-01-01,2000-01-03,2000-01-05,2000-01-11,2000-01-21\n");
        Assert.Equal("entry1,time1,status1,entry2,time2,status2\n4,10,1,2,18,1\n", Pairs.Read(lives, Dated with { Entry1 = "signed", Entry2 = "signed" }).Csv());
        Assert.Equal(Heading + "10,1,5,1\n", Pairs.Read(File("start,time1,time2\n2000-01-01,2000-01-11,2000-01-16\n"), Dated with { Design = Design.Sequential }).Csv());
        var episodes = File("id,start,time\n1,2000-01-01,2000-01-11\n1,2000-01-01,2000-01-16\n");
        Assert.Contains("each gap starts", Refusal(episodes, new() { Id = "id", Origin = "start", Status = "none", Design = Design.Sequential }));
    }

    [Fact]
    public void Patients_take_dates_codes_and_comparisons()
    {
        var file = File("start,end,outcome,age\n2020-01-01,2020-01-04,event,50\n2020-01-01,2020-01-06,dropout,60\n2020-01-01,2020-01-09,?,70\n2020-01-01,2020-01-03,event,20\n");
        using var text = new StringWriter();
        Patients.Read(file, new() { Time = "end", Origin = "start", Missing = ["?"], Where = [("age>=", "50")] }).WriteCsv(text);
        Assert.Equal("time,outcome\n3,event\n5,dropout\n", text.ToString());
    }

    [Fact]
    public void Any_day_in_any_usual_form_is_read_or_refused_but_never_misread() => ForSeeds(300, random =>
    {
        var (form, order) = Pick<(string, DateOrder?)>(
            random, ("yyyy-MM-dd", null), ("yyyy/M/d", null), ("ddMMMyyyy", null), ("d MMMM yyyy", null), ("yyyyMMdd", null), ("d.M.yyyy", DateOrder.DayFirst), ("M/d/yy", DateOrder.MonthFirst), ("dd-MM-yy", DateOrder.DayFirst));
        var rows = Enumerable.Range(0, random.Next(1, 4)).Select(_ => (Start: new DateTime(1970, 1, 1).AddDays(random.Next(20_000)), Days: random.Next(1, 4000))).ToArray();
        string Date(DateTime day) => day.ToString(form, CultureInfo.InvariantCulture);
        var table = "start,time1\n" + string.Concat(rows.Select(row => $"{Date(row.Start)},{Date(row.Start.AddDays(row.Days))}\n"));
        void Check(DateOrder? given) => Assert.Equal(
            Heading + string.Concat(rows.Select(row => $"{row.Days},1,{row.Days},1\n")), Pairs.Read(File(table), Dated with { Time2 = "time1", DateOrder = given }).Csv());
        Check(order);
        Assert.True(IsRead(() => Check(null)) || order is not null);
    });

    [Fact]
    public void Any_text_as_a_date_a_condition_or_a_level_gives_pairs_or_our_own_error()
    {
        var read = 0;
        ForSeeds(1500, random =>
        {
            string Spoil(string text) => text.Remove(random.Next(text.Length), 1).Insert(random.Next(text.Length), random.GetString("00129-/.: TZ+Ma<=(年٣", random.Next(3)));
            var date = Spoil(Pick(random, "2020-01-31", "31JAN2020:10:30:00", "1/31/20 9:15 PM", "2020-01-31T10:30+01:00"));
            var columns = Dated with { Time2 = "time1", Covariates = "g", Where = [(Pick(random, "g!=", "time1>", "g in"), Pick(random, Spoil("(a,<5)"), Spoil("1999-01-01")))] };
            read += IsRead(() => Pairs.Read(File($"start,time1,g\n1990-01-01,{date},{Spoil("<5.5-7")}\n1990-01-01,2001-01-01,a\n"), columns)) ? 1 : 0;
        });
        Assert.InRange(read, 30, 1470);
    }

    [Theory]
    [InlineData("$1,600", "$850", "1600")]
    [InlineData("$ 1,096.50", "2", "1096.5")]
    [InlineData("1.234,50 €", "12 €", "1234.5")]
    [InlineData("€1.180", "€850", "1180")]
    [InlineData("€1.180", "€2,50", "1180")]
    [InlineData("€1.180", "€2.5", "1.18")]
    [InlineData("£12", "£0.5", "12")]
    public void An_amount_is_read_without_its_sign(string amount, string other, string expected) =>
        Assert.StartsWith($"{Heading}{expected},1,2,1\n", Pairs.Read(File($"{Heading}\"{amount}\",1,2,1\n\"{other}\",1,3,1\n")).Csv());

    [Theory]
    [InlineData("$5", "€6", "mixes currencies")]
    [InlineData("€1.180", "€2.345", "decimals or thousands")]
    [InlineData("($5)", "$6", "holds -5")]
    [InlineData("5$5", "6", "not a number")]
    public void An_amount_that_is_unsure_is_refused(string amount, string other, string cause) => IsRefused(File($"{Heading}{amount},1,2,1\n{other},1,3,1\n"), cause);

    private static DataFile WithColumn(string values) => File($"x,{Heading}{string.Concat(values.Split(' ').Select((value, k) => $"{value},{k + 10},1,{k + 11},1\n"))}");

    private static string FirstTimes(Pairs pairs) => string.Join(' ', pairs.Csv().Split('\n')[1..^1].Select(row => row.Split(',')[0]));

    private static string Refusal(DataFile file, Columns columns) => Assert.Throws<CopulaException>(() => Pairs.Read(file, columns)).Message;
}
