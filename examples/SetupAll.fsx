// Loads the C# package and the laws beside the model, as built from this checkout.
// With the packages, a script needs only: #r "nuget: Copula" and #r "nuget: Copula.Laws"
#I "CSharp/bin/Release/net10.0"
#r "Deedle.dll"
#r "FsCheck.dll"
#r "MathNet.Numerics.dll"
#r "Copula.Model.dll"
#r "Copula.Laws.dll"
#r "Copula.dll"
