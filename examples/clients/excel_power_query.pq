// Monthly heat as a table, with the answer's warnings beside it.
// In Excel: Data > Get Data > From Other Sources > Blank Query > Advanced Editor. Choose anonymous access.
let
    Key = "",
    Inputs = [weather = "greensboro", collector = "winkler-variosol-a", tilt = 35, mean_temp = 50, area = 20],
    Answer = Json.Document(
        Web.Contents(
            "http://127.0.0.1:8000",
            [
                RelativePath = "v1/annual-heat",
                Headers = [#"Content-Type" = "application/json", #"X-API-Key" = Key],
                Content = Json.FromValue(Inputs),
                ManualStatusHandling = {413, 422}
            ]
        )
    ),
    Checked = if Record.HasFields(Answer, "detail") then error Answer[detail] else Answer,
    // For every hour, add series = "step" to Inputs and take Checked[series].
    Columns = Checked[monthly],
    Months = Table.FromColumns(Record.FieldValues(Columns), Record.FieldNames(Columns)),
    Warnings = Text.Combine(List.Transform(Checked[warnings], each [message]), " ")
in
    Table.AddColumn(Months, "warnings", each Warnings)
