/// The unit of each row of a frame.
module internal Copula.Model.FrameUnits

let byRow (frame: Deedle.Frame<'Row, string>) : UnitKey[] = [| for key in frame.RowKeys -> UnitKey.Row key |]

let byId (id: string) (frame: Deedle.Frame<'Row, string>) : UnitKey[] =
    let ids = Table.ofSomeColumns (Table.sameName id) frame |> Table.find "Correct `Id`." id

    Array.init frame.RowCount (fun row ->
        if Cells.isMissing ids row then
            Fail.badInput $"Row {frame.GetRowKeyAt row} has no value of '{id}'."

        UnitKey.Id(Cells.text ids row))
